import { setImmediate } from 'node:timers/promises';
import { z } from 'zod';
import { encodingOf } from './recognise.js';
import { parseJson } from '../../../platform/json.js';

const chatSchema = z.object({
  name: z.string().nullish().catch(undefined),
  type: z.string().catch(''),
  id: z.coerce.string().catch(''),
});

export interface ExportedChat extends z.infer<typeof chatSchema> {
  /** Its place in the file, from 0. */
  index: number;
  /** It is one of the many in a whole account's export. */
  listed: boolean;
}

/** Gives the function that takes each of the chat's messages as JSON, or undefined to pass over them. */
export type ChatVisitor = (chat: ExportedChat) => ((json: Buffer) => void) | undefined;

export const DAMAGED = 'the export is damaged: part of it is not JSON';

const [QUOTE, BACKSLASH, OPEN_OBJECT, CLOSE_OBJECT, OPEN_ARRAY, CLOSE_ARRAY] = Buffer.from('"\\{}[]');
/** Far more than Telegram lets a message hold. */
const LONGEST_MESSAGE_BYTES = 4 * 2 ** 20;
const LONGEST_HEAD_BYTES = 4096;
const MESSAGES_KEY = /(?:,|(?<=^\{))\s*"messages"\s*:\s*$/;
/** Of the `messages` array: in one chat's export, and under `chats.list` in an account's. */
const DEPTH = { single: 2, listed: 5 };

/**
 * Walks an export and holds one message at a time. It only finds where each message begins and ends, and leaves the
 * parsing to `JSON.parse`, so that a message which is not wanted costs next to nothing.
 */
export async function walkExport(
  pieces: AsyncIterable<Buffer> | Iterable<Buffer>,
  visit: ChatVisitor,
): Promise<void> {
  const splitter = new Splitter(visit);
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  for await (const piece of pieces) {
    decoder ??= new TextDecoder(encodingOf(piece));
    splitter.write(
      decoder.encoding === 'utf-8' ? piece : Buffer.from(decoder.decode(piece, { stream: true })),
    );
    await setImmediate();
  }
  if (!splitter.ended) {
    throw new Error('the export is cut short; let Telegram Desktop finish it, or export again');
  }
}

class Splitter {
  readonly #visit: ChatVisitor;
  #depth = 0;
  #inString = false;
  #escaped = false;
  #chats = 0;
  /** The depth of the `messages` array that is open, or 0. */
  #messagesDepth = 0;
  #take: ReturnType<ChatVisitor>;
  /** What earlier pieces held of the object that is being collected: a message, or the fields before `messages`. */
  #held: Buffer | undefined;

  constructor(visit: ChatVisitor) {
    this.#visit = visit;
  }

  get ended(): boolean {
    return this.#depth === 0 && !this.#inString;
  }

  write(piece: Buffer): void {
    let start = this.#held ? 0 : -1;
    const collected = (end: number) =>
      this.#held ? Buffer.concat([this.#held, piece.subarray(0, end)]) : piece.subarray(start, end);
    const collectFrom = (at: number) => ([start, this.#held] = [at, undefined]);

    for (let at = this.#inString ? this.#endOfString(piece, 0) + 1 : 0; at < piece.length; at++) {
      const byte = piece[at];
      if (byte === QUOTE) at = this.#endOfString(piece, at + 1);
      else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) {
        this.#depth++;
        if (this.#messagesDepth > 0) {
          if (this.#take && this.#depth === this.#messagesDepth + 1) collectFrom(at);
          continue;
        }
        if (byte === OPEN_ARRAY && start >= 0) this.#openArray(collected(at));
        collectFrom(byte === OPEN_OBJECT ? at : -1);
      } else if (byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) {
        const depth = this.#depth--;
        if (this.#messagesDepth > 0 && depth > this.#messagesDepth + 1) continue;
        if (depth === this.#messagesDepth) this.#messagesDepth = 0;
        else if (this.#messagesDepth > 0) this.#take?.(collected(at + 1));
        collectFrom(-1);
      }
    }
    this.#held = start < 0 ? undefined : collected(piece.length);
    const size = this.#held?.length ?? 0;
    if (this.#messagesDepth === 0 && size > LONGEST_HEAD_BYTES) this.#held = undefined;
    else if (size > LONGEST_MESSAGE_BYTES) {
      throw new Error('the export is damaged: a message in it does not end');
    }
  }

  /** The place of the closing quote, or the piece's length if the string goes on. */
  #endOfString(piece: Buffer, from: number): number {
    let at = this.#escaped ? from + 1 : from;
    while (at < piece.length && piece[at] !== QUOTE) at += piece[at] === BACKSLASH ? 2 : 1;
    this.#escaped = at > piece.length;
    this.#inString = at >= piece.length;
    return Math.min(at, piece.length);
  }

  /** `before` is the text from the start of the enclosing object to the array. */
  #openArray(before: Buffer): void {
    const head = before.toString();
    if (!Object.values(DEPTH).includes(this.#depth) || !MESSAGES_KEY.test(head)) return;
    const { data: chat } = chatSchema.safeParse(parse(head.replace(MESSAGES_KEY, '}')));
    if (!chat) throw new Error(DAMAGED);
    this.#messagesDepth = this.#depth;
    this.#take = this.#visit({ ...chat, index: this.#chats++, listed: this.#depth === DEPTH.listed });
  }
}

/** Undefined for what is not JSON even after the mending of Telegram Desktop's own slips. */
export function parse(json: string): unknown {
  return parseJson(z.unknown(), json) ?? parseJson(z.unknown(), mended(json));
}

/** It writes a control character as `\x01`, and version 4.1.1 left the quotes off a custom emoji's file. */
const mended = (json: string): string =>
  json
    .replace(/\\(?:x[\da-f]{2}|.)/gi, (escape) => (escape.length > 2 ? '' : escape))
    .replace(/^( *"document_id": )[^"\n]*?(,?\r?)$/gm, '$1null$2');
