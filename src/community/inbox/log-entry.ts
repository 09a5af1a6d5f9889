import { z } from 'zod';
import { ANSWER_KINDS } from '../../pipeline/answer/kinds.js';
import { defineKind, RETENTION_DAYS } from '../../state/kind.js';

const common = { id: z.string(), at: z.number().int().min(0).max(8e15), hash: z.string() };

export const askingSchema = z.object({
  ...common,
  type: z.literal('question'),
  question: z.string(),
  answer: z.string(),
  sources: z.array(z.object({ title: z.string(), path: z.string(), url: z.string().optional() })),
  outcome: z.enum([...ANSWER_KINDS, 'unsupported', 'failed']),
  cache: z.string(),
  /** Askings within a moment of each other that got the same answer are one entry. */
  times: z.number(),
  /** Those that it was asked in, if any. */
  spaces: z.array(z.string()).optional(),
});

const entrySchema = z.discriminatedUnion('type', [
  askingSchema,
  z.object({ ...common, type: z.enum(['up', 'down']) }),
]);

export type Asking = z.infer<typeof askingSchema>;
export type Entry = z.infer<typeof entrySchema>;

export const MAX_ENTRIES = 10_000;

/** Text as the log's search compares it. NULs are removed because the SQLite driver cuts text at the first one. */
export const searchable = (text: string): string => text.normalize('NFKC').toLowerCase().replaceAll('\0', '');

export const QUESTION_LOG = defineKind({
  name: 'The question log, with no id.',
  shape: 'log',
  schema: entrySchema,
  key: 'question-log',
  layout: {
    limit: MAX_ENTRIES,
    inRedis: 'sorted-set',
    table: 'question_log',
    columnsOf: (entry) => ({
      id: entry.id,
      at: entry.at,
      hash: entry.hash,
      type: entry.type,
      ...(entry.type === 'question'
        ? { times: entry.times, words: searchable(entry.question) }
        : { times: 1, words: '' }),
    }),
  },
  scope: 'bot',
  sharing: 'on-read',
  retention: RETENTION_DAYS,
  backup: 'log',
});
