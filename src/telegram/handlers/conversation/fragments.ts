import { z } from 'zod';
import type { Assistant } from '../../../assistant.js';
import { DAY } from '../../../platform/time.js';
import { defineKind, NOTE } from '../../../state/kind.js';
import { fileSchema } from '../../file-schema.js';
import { isPrivate, type Message } from '../../update.js';
import type { Intent } from '../intent.js';

export const partsSchema = z.object({ text: z.string(), files: z.array(fileSchema) });
export const fragmentSchema = partsSchema.extend({ id: z.number() });

/** What one or more messages ask together. */
export type QuestionParts = z.infer<typeof partsSchema>;
/** What one message, with this id, gives to a question. */
export type Fragment = z.infer<typeof fragmentSchema>;

const FOR_EDITS = {
  ...NOTE,
  name: 'The messages that one question was made of, for an edit of any of them.',
  scope: 'bot',
  retention: DAY,
} as const;
/** By each of its messages. The last one has the answer, and holds the fragments. `whole` lets an erasure find it. */
const JOINED = defineKind({
  ...FOR_EDITS,
  key: 'joined',
  schema: z.object({
    last: z.number(),
    fragments: z.array(fragmentSchema).optional(),
    whole: z.string().optional(),
  }),
});
/** By message: what it was marked with on arrival in a group, which its edit cannot show. */
const MARKS = defineKind({
  ...FOR_EDITS,
  key: 'question-marks',
  schema: z.object({ continues: z.boolean().optional(), above: partsSchema.optional() }),
});

/** Undefined if the edited message is not among them. */
export const withEdit = (fragments: Fragment[], edited: Fragment): Fragment[] | undefined =>
  fragments.some(({ id }) => id === edited.id)
    ? fragments.map((one) => (one.id === edited.id ? edited : one))
    : undefined;

/** Puts a question together from its messages, and remembers them, so that an edit of one changes only its own part. */
export class Fragments {
  readonly #assistant: Assistant;

  constructor(assistant: Assistant) {
    this.#assistant = assistant;
  }

  /** A greeting at the start is dropped, because it would only change the question's cache key. */
  whole(fragments: Fragment[]): QuestionParts {
    const { forms } = this.#assistant;
    return {
      text: fragments
        .map(({ text }) => text)
        .reduce((before, next) => joinTexts(forms.smallTalkIn(before) ? '' : before, next)),
      files: fragments.flatMap(({ files }) => files),
    };
  }

  /** As they may be stored. Fragments that hold a secret between them become one, which no edit can change. */
  masked(fragments: Fragment[]): Fragment[] {
    const each = fragments.map((one) => ({ ...one, text: this.#assistant.mask(one.text) }));
    const { text, files } = this.whole(fragments);
    const together = this.#assistant.mask(text);
    return this.whole(each).text === together ? each : [{ id: 0, text: together, files }];
  }

  async keep(chat: number, last: number, fragments: Fragment[]): Promise<void> {
    const notes = this.#assistant.notes(JOINED);
    const masked = this.masked(fragments);
    await notes.set(`${chat}:${last}`, { last, fragments: masked, whole: this.whole(masked).text });
    const earlier = fragments.filter(({ id }) => id !== last);
    await Promise.all(earlier.map(({ id }) => notes.set(`${chat}:${id}`, { last })));
  }

  /** The question that a message was joined into, if any. */
  async questionOf(
    chat: number,
    message: number,
  ): Promise<{ last: number; fragments: Fragment[] } | undefined> {
    const notes = this.#assistant.notes(JOINED);
    const own = await notes.get(`${chat}:${message}`);
    if (!own) return undefined;
    const fragments = own.fragments ?? (await notes.get(`${chat}:${own.last}`))?.fragments;
    return fragments && { last: own.last, fragments };
  }

  /** On arrival of a question. */
  async noteMarks({ chat, message_id, continues, above }: Message): Promise<void> {
    if (continues || above) {
      await this.#assistant.notes(MARKS).set(`${chat.id}:${message_id}`, { continues, above });
    }
  }

  /** On arrival of an edit. */
  async restoreMarks(message: Message, intentOf: () => Intent | undefined): Promise<void> {
    if (isPrivate(message)) return;
    const marks = await this.#assistant.notes(MARKS).get(`${message.chat.id}:${message.message_id}`);
    if (!marks) return;
    message.continues = marks.continues;
    const intent = intentOf();
    if (intent?.kind === 'question' && this.#assistant.forms.pointsBack(intent.text)) {
      message.above = marks.above;
    }
  }
}

const joinTexts = (first: string, second: string): string =>
  [first, second].filter(Boolean).join(`${first}${second}`.includes('\n') ? '\n' : ' ');
