import { Document } from '@langchain/core/documents';
import { BaseRetriever } from '@langchain/core/retrievers';
import type { SearchResult } from './pipeline/pipeline.js';

export class AskonceRetriever extends BaseRetriever {
  lc_namespace = ['askonce', 'retrievers'];
  readonly #search: (query: string) => Promise<SearchResult[]>;

  constructor(search: (query: string) => Promise<SearchResult[]>) {
    super();
    this.#search = search;
  }

  override async _getRelevantDocuments(query: string): Promise<Document[]> {
    return (await this.#search(query)).map(
      ({ text, ...metadata }) =>
        new Document({ pageContent: text, metadata: { ...metadata, source: metadata.url ?? metadata.path } }),
    );
  }
}
