import { z } from 'zod';
import { ANSWER_KINDS } from '../../pipeline/answer/kinds.js';
import { turnSchema } from '../../pipeline/answer/turns.js';
import { DAY, MINUTE } from '../../platform/time.js';
import { defineKind, NOTE } from '../../state/kind.js';
import { embeddedSchema } from '../file-schema.js';
import { placeSchema } from '../update.js';

const questionSchema = z.object({ text: z.string(), hash: z.string() });

const sentAnswerSchema = z.object({
  place: placeSchema,
  /** Who asked, and whose message it was. Empty when they were anonymous. */
  askers: z.array(z.number()),
  conversation: z.string().optional(),
  /** The spaces that it was asked in. It is missing where there were none. */
  spaces: z.array(z.string()).optional(),
  kind: z.enum(ANSWER_KINDS),
  question: questionSchema,
  matched: questionSchema.optional(),
  answer: z.string(),
  personal: z.boolean().optional(),
  /** The turns about its matter, up to its own. Release 0.2.0 kept none. */
  exchange: z.array(turnSchema).optional(),
  /** The texts of the buttons under a question to the asker. */
  choices: z.array(z.string()).optional(),
  /** The ids of the messages with the question's pictures and files, or the files themselves if a rich message held them. */
  attached: z.array(z.union([z.number(), embeddedSchema])).optional(),
  /** Someone asked for a person, or voted the answer down. */
  wantsHuman: z.boolean().optional(),
  /** They asked for a person and nothing else, so this is no answer to a question. */
  bare: z.boolean().optional(),
  /** The first who voted it down. DOWNVOTES has the others, unless release 0.2.0 took their votes. */
  downvoters: z.array(z.number()).optional(),
  failedEscalations: z.number().optional(),
  escalated: z.boolean().optional(),
});

const messageNoteSchema = z.object({
  answer: z.string(),
  typed: z.string().optional(),
  replies: z.array(z.number()).optional(),
});

/** An answer that the bot gave, kept for its buttons and for replies to it. */
export type SentAnswer = z.infer<typeof sentAnswerSchema>;

/** Whether someone who sees these spaces sees all that the answer may have drawn on. */
export const isWithin = (answer: SentAnswer, spaces: readonly string[]): boolean =>
  (answer.spaces ?? []).every((space) => spaces.includes(space));

const SENT = {
  ...NOTE,
  name: 'A question, its answer and the turns before it on that matter, for buttons and replies, with the chat and user ids.',
  scope: 'ids',
  retention: 7 * DAY,
} as const;
/** By the id in their buttons. */
export const ANSWERS = defineKind({ ...SENT, key: 'answer', schema: sentAnswerSchema });

/** From a question's or an answer's message to that id. A question also has a hash of its text, and its replies' ids. */
export const MESSAGES = defineKind({ ...SENT, key: 'message', schema: messageNoteSchema });

/** Who voted an answer down, and what was done about that. Each is a note of its own, since replicas take presses side by side. */
export const DOWNVOTES = defineKind({ ...SENT, key: 'downvote', schema: z.literal(true) });

/** By the id in their buttons. */
export const DELIVERIES = defineKind({
  ...NOTE,
  name: 'A long answer that is partly sent.',
  key: 'delivery',
  /** `erase` finds it by its `turn`. */
  schema: z.object({ text: z.string(), sent: z.number(), turn: turnSchema.optional() }),
  scope: 'ids',
  retention: DAY,
});

export const REPLIED = defineKind({
  ...NOTE,
  name: 'That a person has replied to a message, where the bot answers unasked.',
  key: 'replied',
  schema: z.literal(true),
  scope: 'bot',
  retention: 30 * MINUTE,
});

/** From that answer to its id. */
export const RECENT_ANSWERS = defineKind({
  ...NOTE,
  name: 'A hash of an answer that a group has just got.',
  key: 'recent-answer',
  schema: z.string(),
  scope: 'bot',
  retention: 10 * MINUTE,
});

/** By their message in the support chat. They are only read. */
export const EARLIER_TICKETS = defineKind({
  ...NOTE,
  name: 'The tickets of release 0.1.0, with the chat and user ids.',
  key: 'ticket',
  schema: sentAnswerSchema,
  scope: 'ids',
  retention: 30 * DAY,
});
