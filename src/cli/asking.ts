import { randomUUID } from 'node:crypto';
import { readFile, stat } from 'node:fs/promises';
import { createInterface } from 'node:readline';
import { describeStats } from '../accounting/describe.js';
import type { Assistant } from '../assistant.js';
import type { Tags } from '../knowledge/passage.js';
import { mediaTypeOf } from '../models/media/media.js';
import { describeAnswer, describeSteps } from '../pipeline/answer/describe.js';
import { checkAttachments, type Attachment } from '../pipeline/question/attachments.js';
import { QuestionRefused } from '../pipeline/question/reader.js';
import { messageOf, UsageError } from '../platform/errors.js';
import { print, printResult, stopSignal, withAssistant, type JsonFlag } from './session.js';

interface AskFlags extends JsonFlag {
  chat?: string;
  tag?: Tags;
  explain?: boolean;
  image?: string[];
}

function warnIfEmpty(assistant: Assistant): void {
  if (assistant.status().passages === 0) {
    assistant.log.warn('The knowledge base is empty. Run `askonce ingest <folder or URL>`.');
  }
}

async function pictureAt(path: string): Promise<Attachment> {
  const fail = (error: unknown) => Promise.reject(new UsageError(`Cannot read ${path}: ${messageOf(error)}`));
  checkAttachments([{ kind: 'picture', size: (await stat(path).catch(fail)).size }]);
  const bytes = await readFile(path).catch(fail);
  const mimeType = mediaTypeOf(bytes);
  if (!mimeType?.startsWith('image/')) {
    throw new UsageError(`${path} is not a PNG, JPEG, WebP or HEIC picture.`);
  }
  return { kind: 'picture', mimeType, bytes };
}

export async function ask(words: string[], flags: AskFlags): Promise<void> {
  if (words.length === 0 && !flags.image) throw new UsageError('Give a question, or a picture with --image.');
  const attachments = await Promise.all((flags.image ?? []).map(pictureAt));
  return withAssistant(async (assistant) => {
    const { answer, steps } = await assistant.answer(words.join(' '), {
      chat: flags.chat,
      tags: flags.tag,
      attachments,
    });
    warnIfEmpty(assistant);
    const explanation = flags.explain
      ? `\n\n${describeSteps(steps)}\nCache: ${answer.cache}. Model calls: ${answer.usage.calls}.`
      : '';
    printResult(
      flags.explain ? { ...answer, steps } : answer,
      flags,
      () => describeAnswer(answer) + explanation,
    );
  });
}

export function search(words: string[], flags: JsonFlag & { k?: number; tag?: Tags }): Promise<void> {
  return withAssistant(async (assistant) => {
    const results = await assistant.search(words.join(' '), { k: flags.k, tags: flags.tag });
    warnIfEmpty(assistant);
    const lines = results.map(
      ({ path, title, heading, text }, at) =>
        `${at + 1}. ${heading || title} (${path})\n${text.replace(/^/gm, '   ')}`,
    );
    printResult({ results }, flags, () => lines.join('\n\n') || 'Nothing was found.');
  });
}

export function chat(flags: AskFlags): Promise<void> {
  return withAssistant((assistant) => converse(assistant, stopSignal(), flags));
}

/** Reads questions until the input ends or the signal aborts. */
export async function converse(
  assistant: Assistant,
  signal: AbortSignal,
  { chat = randomUUID(), tag }: AskFlags = {},
): Promise<void> {
  warnIfEmpty(assistant);
  const interactive = process.stdin.isTTY;
  const input = createInterface({
    input: process.stdin,
    output: interactive ? process.stdout : undefined,
    signal,
  });
  let open = true;
  input.on('close', () => (open = false));
  if (interactive) {
    print('Ask a question. /reset forgets the conversation, /stats shows the cache, Ctrl-D leaves.');
  }
  input.prompt();
  for await (const line of input) {
    const typed = line.trim();
    if (typed === '/exit' || signal.aborted) break;
    if (typed === '/reset') await assistant.resetConversation(chat);
    else if (typed === '/stats') print(describeStats(await assistant.stats(), true));
    else if (typed) {
      try {
        print(`${describeAnswer((await assistant.answer(typed, { chat, tags: tag })).answer)}\n`);
      } catch (error) {
        if (!(error instanceof QuestionRefused)) throw error;
        print(error.message);
      }
    }
    if (open) input.prompt();
  }
  input.close();
}
