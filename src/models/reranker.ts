import type { RerankAdapter } from './adapter.js';
import { ModelService, type Meter, type ServiceContext } from './service.js';

export class Reranker extends ModelService {
  readonly #adapter: RerankAdapter;

  constructor(adapter: RerankAdapter, context: ServiceContext) {
    super(adapter, context);
    this.#adapter = adapter;
  }

  /** Positions in `documents`, best first. */
  rank(query: string, documents: readonly string[], meter: Meter): Promise<number[]> {
    return this.call((signal) => this.#adapter.rerank(query, documents, signal), {
      meter,
      deadline: 0.5,
      optional: true,
    });
  }
}
