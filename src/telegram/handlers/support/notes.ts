import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import type { Assistant } from '../../../assistant.js';
import { DAY, MINUTE } from '../../../platform/time.js';
import { defineKind, NOTE } from '../../../state/kind.js';
import type { Notes } from '../../../state/notes.js';

const replySchema = z.object({
  question: z.string(),
  answer: z.string(),
  /** Who is to see it. It is missing where that is in doubt, and on a bot without spaces. */
  spaces: z.array(z.string()).optional(),
  /** The message that offers to keep it. */
  offer: z.object({ chat: z.number(), message: z.number() }).optional(),
});

const relayedSchema = z.object({
  ticket: z.string(),
  /** Where it was sent to. */
  chat: z.number(),
  /** By the id of each message that was passed on: a hash of its words and files, and the ids of what was sent for it. */
  parts: z.record(
    z.string(),
    z.object({ typed: z.string(), sent: z.array(z.number()), hasFiles: z.boolean().optional() }),
  ),
  undone: z.boolean().optional(),
  /** When it was passed on, and the ticket's `answeredAt` before that, which Undo puts back. */
  times: z.object({ sent: z.number(), answeredBefore: z.number().optional() }).optional(),
});

export type Relayed = z.infer<typeof relayedSchema>;

const BY_HAND = {
  ...NOTE,
  name: 'A question that an admin answered by hand, and the answer if it was kept, with no id.',
  scope: 'bot',
  retention: 7 * DAY,
} as const;
const REPLIES = defineKind({
  ...NOTE,
  name: "An admin's answer that the bot offered to keep, and its question, with no id.",
  key: 'reply',
  schema: replySchema,
  scope: 'ids',
  retention: 30 * DAY,
});

/** `id` is the curated answer's. Release 0.2.0 did not keep it. */
const keptSchema = z.object({ question: z.string(), answer: z.string(), id: z.string().optional() });
const KEPT = defineKind({ ...BY_HAND, key: 'kept-reply', schema: keptSchema });

const audienceSchema = replySchema.pick({ spaces: true });
const AUDIENCES = defineKind({ ...BY_HAND, key: 'reply-audience', schema: audienceSchema });

const RELAYED = defineKind({
  ...NOTE,
  name: 'A hash of each message that was passed on in a ticket, for Undo and edits.',
  key: 'relayed',
  schema: relayedSchema,
  scope: 'bot',
  retention: 7 * DAY,
});

const ALBUMS = defineKind({
  ...NOTE,
  name: 'The ticket that an album belongs to.',
  key: 'ticket-album',
  schema: z.string(),
  scope: 'bot',
  retention: 10 * MINUTE,
});

const QUESTIONS = defineKind({ ...BY_HAND, key: 'answered-question', schema: z.string() });

const FLAGGED = defineKind({
  ...NOTE,
  name: 'The curated answer that a notice was about.',
  key: 'flag-notice',
  schema: z.string(),
  scope: 'bot',
  retention: 30 * DAY,
});

/** What the hand-over and the offers to keep an answer remember between two updates. */
export interface SupportNotes {
  /** Admins' answers that may be kept, by the id in their button. */
  replies: Notes<z.infer<typeof replySchema>>;
  /** What was kept under that id. The admin may have edited their answer since. */
  kept: Notes<z.infer<typeof keptSchema>>;
  /** From an admin's reply in a ticket to who would see it if it were taught. */
  audiences: Notes<z.infer<typeof audienceSchema>>;
  /** A message or an album that was passed on, by the id in its Undo button. */
  relayed: Notes<Relayed>;
  /** From an album to the ticket that one of its messages replied to. */
  albums: Notes<string>;
  /** From an admin's answer to the question that it replied to, which Telegram leaves out of a reply to that answer. */
  questions: Notes<string>;
  /** The same for a message that does not look like a question. It may be chatter, so it is never written down. */
  statements: LRUCache<string, string>;
  /** From a notice to the id of the curated answer that it flags. */
  flagged: Notes<string>;
}

export function supportNotes(assistant: Assistant): SupportNotes {
  return {
    replies: assistant.notes(REPLIES),
    kept: assistant.notes(KEPT),
    audiences: assistant.notes(AUDIENCES),
    relayed: assistant.notes(RELAYED),
    albums: assistant.notes(ALBUMS),
    questions: assistant.notes(QUESTIONS),
    statements: new LRUCache<string, string>({ max: 500, ttl: DAY }),
    flagged: assistant.notes(FLAGGED),
  };
}
