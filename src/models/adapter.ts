import { z } from 'zod';
import { sha256 } from '../platform/hash.js';

/** The seam to a provider. An adapter makes one attempt and throws ModelError; `ModelService` does the rest. */
export interface Adapter {
  /** Names everything that decides the output. Cache keys and the vectors' table hold it. */
  readonly id: string;
  /** The name under which config/prices.yaml lists it. */
  readonly model: string;
  /** The day for which the provider has announced the model's end, where it can be asked. */
  lookUpEnd?(signal: AbortSignal): Promise<string | undefined>;
}

/** A vector in a provider's reply. `z.array` would copy and box each of a batch's many thousand numbers. */
export const vectorSchema = z.custom<number[]>(
  (values) => Array.isArray(values) && values.every(Number.isFinite),
);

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
  /** The day of the model's end, where a provider announces it in its replies. */
  endsOn?: string;
}

/** A picture, a recording or a PDF. */
export interface Media {
  mimeType: string;
  bytes: Uint8Array;
  /** The length of a recording or a PDF, where it is known. It only serves to estimate the cost. */
  seconds?: number;
  pages?: number;
}

export const base64Of = ({ bytes }: Media): string =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString('base64');

export interface ChatRequest {
  system: string;
  user: string;
  media?: Media;
  /** JSON Schema that the reply must follow. */
  schema?: Record<string, unknown>;
  /** Gets the whole text so far. */
  onText?: (text: string) => void;
  /** Is called for each piece of the reply, also of its reasoning, which tells a slow model from one that hangs. */
  onProgress?: () => void;
}

export interface ChatAdapter extends Adapter {
  /** The provider sends reasoning apart from the text, so a reply can be shown from its first word. */
  readonly marksReasoning?: boolean;
  /** Matches the MIME types that a request can carry. The model behind it may still refuse them. */
  readonly mediaTypes?: RegExp;
  complete(request: ChatRequest, signal: AbortSignal): Promise<Reply<string>>;
}

export interface TranscriptionAdapter extends Adapter {
  transcribe(media: Media, signal: AbortSignal): Promise<Reply<string>>;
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

/** What some embedding models want before a text, such as `search_query: `. */
export type Prefixes = Partial<Record<EmbeddingInput['kind'], string>>;

/** Prefixes change the vectors, so they join the id. With none the id stays, and so do the stored vectors. */
export const withPrefixes = (id: string, { query = '', document = '' }: Prefixes): string =>
  query || document ? `${id}+${sha256(query, document).slice(0, 8)}` : id;

export const prefixedInput = (input: EmbeddingInput, prefixes: Prefixes): string => {
  const prefix = prefixes[input.kind];
  // A prefix's closing space is trimmed when the setting is read, so it is added here.
  return prefix ? `${prefix.trimEnd()} ${plainInput(input)}` : plainInput(input);
};

/** `minimal` is as little as the model allows, and `default` leaves it to the model. */
export type Thinking = 'minimal' | 'low' | 'medium' | 'high' | 'default';

export const withThinking = (id: string, thinking: Thinking): string =>
  thinking === 'minimal' ? id : `${id}~${thinking}`;

/** Far above any answer, because a model's thinking counts against it too. */
export const outputCap = (thinking: Thinking): number =>
  thinking === 'minimal' || thinking === 'low' ? 4096 : 16_384;
