import { z } from 'zod';
import { MAX_RESULTS } from '../assistant.js';
import { STAGE_NAMES } from '../pipeline/stages/index.js';

const query = z.string().describe('Up to 8,000 characters.');
const tags = z.record(z.string(), z.string()).optional().describe('Only sources that have all these tags.');
const space = z
  .union([z.string(), z.array(z.string()).max(100)])
  .optional()
  .describe('The space or spaces to look in, beside what is shared. An unknown one is an error.');

export const queryBody = z.object({
  query,
  chat: z
    .union([z.string().max(256), z.number()])
    .optional()
    .describe('Names a conversation, for follow-ups.'),
  clarify: z.boolean().optional().describe('Accepts a question back, of the kind `clarify`.'),
  tags,
  space,
});
export const searchBody = z.object({ query, k: z.int().min(1).max(MAX_RESULTS).optional(), tags, space });
export const clearBody = z.object({ stage: z.enum(STAGE_NAMES).optional() });
