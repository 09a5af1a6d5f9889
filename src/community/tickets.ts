import { z } from 'zod';
import type { Knowledge } from '../knowledge/open.js';
import { filterOf, type SpaceChoice } from '../knowledge/spaces/filter.js';
import type { MessageForms } from '../pipeline/question/forms.js';
import { KeyedQueue } from '../platform/concurrency/keyed-queue.js';
import { defineKind, NOTE, RECORD, RETENTION_DAYS } from '../state/kind.js';
import { Records } from '../state/records.js';
import { DAY, MINUTE } from '../platform/time.js';
import type { Notes } from '../state/notes.js';
import type { Store } from '../state/store.js';

const postSchema = z.object({ chat: z.number(), message: z.number() });

const ticketSchema = z.object({
  id: z.string(),
  /** With its secrets masked. */
  question: z.string(),
  /** The member only asked for a person, so there is no question to keep an answer for. */
  bare: z.boolean().optional(),
  /** What the member and the bot had said about it, where that was more than a question and its answer. */
  exchange: z
    .array(z.object({ said: z.string(), answer: z.string(), pages: z.array(z.string()).optional() }))
    .optional(),
  /** Where the admins' replies go. */
  place: z.object({
    chat: z.number(),
    topic: z.number().optional(),
    replyTo: z.number().optional(),
    directTopic: z.number().optional(),
  }),
  /** Those that it was asked in, if any. */
  spaces: z.array(z.string()).optional(),
  chatTitle: z.string().optional(),
  askers: z.array(z.number()),
  languageCode: z.string().optional(),
  /** The message that shows it in the support chat, or to an admin in private. */
  post: postSchema.optional(),
  /** Those that show it to the other admins in private. */
  otherPosts: z.array(postSchema).optional(),
  /** The keys of the bot's messages, on either side, that a reply can continue it from. */
  messages: z.array(z.string()),
  waitsFor: z.enum(['admin', 'asker']),
  openedAt: z.number(),
  answeredAt: z.number().optional(),
  changedAt: z.number(),
});

/** A question that was handed over to the admins, and is still open. */
export type Ticket = z.infer<typeof ticketSchema>;
export type NewTicket = Omit<Ticket, 'messages' | 'waitsFor' | 'openedAt' | 'changedAt'>;

const NOTED_MS = 30 * DAY;
const MESSAGES_KEPT = 200;
/** For this long after asking for a person, what a member adds without asking anything is for the admins. */
const DETAILS_MS = 15 * MINUTE;
/** For this long after an admin's reply, all that the member writes is for the admins. */
const CONVERSATION_MS = DAY;

/** Whether what the asker of an open ticket writes in private, in reply to nothing, goes on with it. */
export function isMeantForAdmins(ticket: Ticket, text: string, forms: MessageForms): boolean {
  if (Date.now() - (ticket.answeredAt ?? 0) < CONVERSATION_MS) return true;
  const isDetail = ticket.bare || !(forms.asks(text) || forms.smallTalkIn(text));
  return isDetail && Date.now() - ticket.openedAt < DETAILS_MS;
}

const BOOKKEEPING = {
  ...NOTE,
  name: 'Which tickets are closed, and which messages belong to them.',
  scope: 'bot',
  retention: NOTED_MS,
} as const;
const TICKETS = defineKind({
  ...RECORD,
  name: "An open ticket's question, with the chat and user ids. Closing the ticket removes it.",
  key: 'ticket',
  schema: ticketSchema,
  retention: RETENTION_DAYS,
  backup: 'records',
});

const LATEST = defineKind({
  ...NOTE,
  name: 'A copy of each ticket.',
  key: 'ticket-state',
  schema: ticketSchema,
  scope: 'bot',
  retention: { setting: 'RETENTION_DAYS', ms: (set) => Math.min(NOTED_MS, set.retentionDays * DAY) },
});

const CLOSED = defineKind({ ...BOOKKEEPING, key: 'ticket-closed', schema: z.literal(true) });
const BY_MESSAGE = defineKind({ ...BOOKKEEPING, key: 'ticket-message', schema: z.string() });

/** The key under which a member's latest ticket in a chat is found, for a message of theirs that is not a reply. */
const askerKey = (asker: number, chat: number) => `asker:${chat}:${asker}`;

/**
 * The open tickets. They are records, and so are listed, exported and kept for RETENTION_DAYS after their last message.
 * Each change is a note too, because the next message may reach another replica before the record does.
 */
export class Tickets {
  readonly #spaces: Knowledge['spaces'];
  readonly #records: Records<Ticket>;
  readonly #latest: Notes<Ticket>;
  readonly #closed: Notes<true>;
  readonly #byMessage: Notes<string>;
  readonly #inTurn = new KeyedQueue<string>();

  constructor({ corpus, spaces }: Pick<Knowledge, 'corpus' | 'spaces'>, store: Store) {
    this.#spaces = spaces;
    this.#records = new Records(corpus.db, TICKETS);
    this.#latest = store.notes(LATEST);
    this.#closed = store.notes(CLOSED);
    this.#byMessage = store.notes(BY_MESSAGE);
  }

  /** Those that wait for an admin come first, and then the oldest. Throws UnknownSpace. */
  async list(choice: SpaceChoice = {}): Promise<Ticket[]> {
    const filter = filterOf(this.#spaces, choice);
    const tickets = await Promise.all([...this.#records.view().keys()].map((id) => this.get(id)));
    return tickets
      .filter((ticket) => ticket !== undefined)
      .filter(({ spaces = [] }) => !filter || filter(spaces))
      .sort((a, b) => a.waitsFor.localeCompare(b.waitsFor) || a.openedAt - b.openedAt);
  }

  /** Undefined once it is closed. */
  async get(id: string): Promise<Ticket | undefined> {
    const [closed, ticket] = await Promise.all([this.#closed.get(id), this.lastState(id)]);
    return closed ? undefined : ticket;
  }

  /** Also for a while after it was closed, for the messages that were on their way by then. */
  async lastState(id: string): Promise<Ticket | undefined> {
    const noted = await this.#latest.get(id);
    const recorded = this.#records.get(id);
    return noted && noted.changedAt >= (recorded?.changedAt ?? 0) ? noted : recorded;
  }

  /** The open ticket of a member in a chat that was last written in. */
  async latestOf(asker: number, chat: number): Promise<Ticket | undefined> {
    const own = [...this.#records.view().values()].findLast(
      ({ place, askers }) => place.chat === chat && askers.includes(asker),
    );
    const noted = await this.#byMessage.get(askerKey(asker, chat));
    return (noted ? await this.get(noted) : undefined) ?? (own && this.get(own.id));
  }

  /** The id of the ticket that a message belongs to, which may be closed by now. */
  async idAt(message: string): Promise<string | undefined> {
    const recorded = [...this.#records.view().values()].find(({ messages }) => messages.includes(message));
    return recorded?.id ?? this.#byMessage.get(message);
  }

  /** Gives the ticket that has this id already, if there is one, and undefined if that was closed. */
  open(ticket: NewTicket): Promise<Ticket | undefined> {
    return this.#inTurn.run(ticket.id, async () => {
      if (await this.#closed.get(ticket.id)) return undefined;
      const opened = { messages: [], openedAt: Date.now(), changedAt: 0 };
      return (await this.get(ticket.id)) ?? this.#save({ ...ticket, ...opened, waitsFor: 'admin' });
    });
  }

  /** Leaves a closed ticket closed. */
  update(id: string, change: (ticket: Ticket) => Partial<Ticket>): Promise<void> {
    return this.#inTurn.run(id, async () => {
      const ticket = await this.get(id);
      if (ticket) await this.#save({ ...ticket, ...change(ticket) });
    });
  }

  /** Makes a message part of a ticket. The first ones are never dropped, since they show the question. */
  async link(id: string, message: string): Promise<void> {
    await this.#byMessage.set(message, id);
    await this.update(id, ({ messages }) => ({
      messages: [...new Set([...messages.toSpliced(10, messages.length - MESSAGES_KEPT), message])],
    }));
  }

  /** Gives the ticket if this call closed it. */
  close(id: string): Promise<Ticket | undefined> {
    return this.#inTurn.run(id, async () => {
      const ticket = await this.get(id);
      if (ticket && !(await this.#latest.get(id))) await this.#latest.set(id, ticket);
      const isFirst = ticket !== undefined && (await this.#closed.claim(id, true)).first;
      await this.#records.delete(id);
      return isFirst ? ticket : undefined;
    });
  }

  async #save(ticket: Ticket): Promise<Ticket> {
    const saved = { ...ticket, changedAt: Math.max(Date.now(), ticket.changedAt + 1) };
    await this.#latest.set(saved.id, saved);
    for (const asker of saved.askers) await this.#byMessage.set(askerKey(asker, saved.place.chat), saved.id);
    await this.#records.set(saved.id, saved);
    return saved;
  }
}
