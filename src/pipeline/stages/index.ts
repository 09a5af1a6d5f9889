import { embeddingStage } from './embedding.js';
import { generationStage } from './generation.js';
import { liveStage } from './live.js';
import { matchStage } from './match.js';
import { mediaStage } from './media.js';
import { relevancyStage } from './relevancy.js';
import { rerankStage } from './rerank.js';
import { responseStage } from './response.js';
import { retrievalStage } from './retrieval.js';
import { routeStage } from './route.js';
import { transformStage } from './transform.js';

/** The stages that every bot has, in the order that the stats list them. */
const CORE_STAGES = [
  responseStage,
  transformStage,
  matchStage,
  embeddingStage,
  retrievalStage,
  relevancyStage,
  rerankStage,
  generationStage,
];
export const CORE_STAGE_NAMES = CORE_STAGES.map(({ name }) => name);

/** Also the stages of live data and attachments, which the stats list only once they are used. */
export const STAGES = [...CORE_STAGES, routeStage, liveStage, mediaStage];
export const STAGE_NAMES = STAGES.map(({ name }) => name);
