import { embeddingStage } from './embedding.js';
import { generationStage } from './generation.js';
import { liveStage } from './live.js';
import { matchStage } from './match.js';
import { relevancyStage } from './relevancy.js';
import { rerankStage } from './rerank.js';
import { responseStage } from './response.js';
import { retrievalStage } from './retrieval.js';
import { routeStage } from './route.js';
import { transformStage } from './transform.js';

const namesOf = (...stages: { name: string }[]) => stages.map(({ name }) => name);

/** The stages that every bot has, in the order that the stats list them. */
export const CORE_STAGE_NAMES = namesOf(
  responseStage,
  transformStage,
  matchStage,
  embeddingStage,
  retrievalStage,
  relevancyStage,
  rerankStage,
  generationStage,
);

/** Also the stages of live data, which the stats list only once they are used. */
export const STAGE_NAMES = [...CORE_STAGE_NAMES, ...namesOf(routeStage, liveStage)];
