/** The seam to a provider. An adapter makes one attempt and throws ModelError; `ModelService` does the rest. */
export interface Adapter {
  /** Names everything that decides the output. Cache keys and the vectors' table hold it. */
  readonly id: string;
  /** The name under which config/prices.yaml lists it. */
  readonly model: string;
}

export interface Tokens {
  input: number;
  output: number;
}

export interface Reply<Value> {
  value: Value;
  /** Absent when the provider reports none. */
  tokens?: Tokens;
  /** The model that answered, where a provider reroutes. */
  model?: string;
}

export interface ChatRequest {
  system: string;
  user: string;
  /** JSON Schema that the reply must follow. */
  schema?: Record<string, unknown>;
  /** Asks for a stream. Gets the whole text so far. */
  onText?: (text: string) => void;
}

export interface ChatAdapter extends Adapter {
  complete(request: ChatRequest, signal: AbortSignal): Promise<Reply<string>>;
}

export type EmbeddingInput =
  { kind: 'query'; text: string } | { kind: 'document'; title: string; text: string };

export interface EmbeddingAdapter extends Adapter {
  embed(inputs: readonly EmbeddingInput[], signal: AbortSignal): Promise<Reply<number[][]>>;
}

export interface RerankAdapter extends Adapter {
  /** Positions in `documents`, best first. */
  rerank(query: string, documents: readonly string[], signal: AbortSignal): Promise<Reply<number[]>>;
}

/** For embedders that have no notion of a title. */
export const plainInput = (input: EmbeddingInput): string =>
  input.kind === 'document' && input.title ? `${input.title}\n\n${input.text}` : input.text;

/** Far above any answer, because a model's thinking counts against it too. */
export const MAX_OUTPUT_TOKENS = 4096;
