import { readFile, stat } from 'node:fs/promises';
import type { Tags } from '../knowledge/passage.js';
import { mediaTypeOf } from '../models/media/media.js';
import { describeAnswer, describeSteps } from '../pipeline/answer/describe.js';
import { checkAttachments, type Attachment } from '../pipeline/question/attachments.js';
import { messageOf, UsageError } from '../platform/errors.js';
import { printResult, stopSignal, withAssistant, type JsonFlag, type SpaceFlag } from './session.js';
import { converse, warnIfEmpty } from './terminal/chat.js';

interface AskFlags extends JsonFlag, SpaceFlag {
  chat?: string;
  tag?: Tags;
  explain?: boolean;
  image?: string[];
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
      space: flags.space,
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

export function search(
  words: string[],
  flags: JsonFlag & SpaceFlag & { k?: number; tag?: Tags },
): Promise<void> {
  return withAssistant(async (assistant) => {
    const results = await assistant.search(words.join(' '), {
      k: flags.k,
      tags: flags.tag,
      space: flags.space,
    });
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
