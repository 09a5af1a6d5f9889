import type { Settings } from '../platform/settings.js';

/** Each stage's name, which begins its keys, and the setting that holds its TTL. */
export const STAGE_TTLS = {
  response: 'redisTtlResponse',
  transform: 'redisTtlTransform',
  match: 'redisTtlMatch',
  embedding: 'redisTtlEmbedding',
  retrieval: 'redisTtlRetrieval',
  relevancy: 'redisTtlValidation',
  rerank: 'redisTtlRerank',
  generation: 'redisTtlResponse',
  route: 'redisTtlTransform',
  // Each tool sets its own, shorter TTL.
  live: 'redisTtlResponse',
} as const satisfies Record<string, keyof Settings>;

export type StageName = keyof typeof STAGE_TTLS;
export const STAGE_NAMES = Object.keys(STAGE_TTLS) as [StageName, ...StageName[]];
