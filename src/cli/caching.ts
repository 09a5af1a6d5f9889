import { z } from 'zod';
import { describeStats } from '../accounting/describe.js';
import { ModelError } from '../models/failure.js';
import { MAX_QUESTION_LENGTH } from '../pipeline/question/reader.js';
import { counted } from '../text/plural.js';
import {
  print,
  printResult,
  readJsonLines,
  withAssistant,
  type JsonFlag,
  type SpaceFlag,
} from './session.js';

export function stats(flags: JsonFlag & SpaceFlag): Promise<void> {
  return withAssistant(async (assistant) =>
    printResult(await assistant.stats({ space: flags.space }), flags, (all) => describeStats(all, true)),
  );
}

export function clear({ stage }: { stage?: string }): Promise<void> {
  return withAssistant(async (assistant) => {
    const deleted = await assistant.clearCache(stage);
    print(
      `Cleared ${stage ? `the ${stage} stage` : 'the cache'}: ${counted(deleted, 'entry', 'entries')} in Redis, and all of it on disk.`,
    );
  });
}

export function warm(file: string, flags: JsonFlag & SpaceFlag): Promise<void> {
  const rows = readJsonLines(
    file,
    z.object({ question: z.string().trim().min(1).max(MAX_QUESTION_LENGTH) }),
    (question) => ({ question }),
  );
  return withAssistant(async (assistant) => {
    if (!(await assistant.redisComesUp()) && assistant.settings.diskCacheMb === 0) {
      throw new Error(
        'Warming needs Redis or DISK_CACHE_MB above 0, or the answers would end with this process.',
      );
    }
    const counts = { questions: rows.length, warmed: 0, alreadyCached: 0, notFound: 0, failed: 0, calls: 0 };
    let failure;
    // One after another, so that a later question can be matched to an earlier one.
    for (const { question } of rows) {
      const outcome = await assistant.answer(question, { asker: false, space: flags.space });
      const { kind, cache, usage } = outcome.answer;
      if (outcome.failure) counts.failed++;
      else if (kind === 'not-found') counts.notFound++;
      else counts[cache === 'none' ? 'warmed' : 'alreadyCached']++;
      counts.calls += usage.calls;
      failure ??= outcome.failure;
    }
    const { questions, warmed, alreadyCached, notFound, failed, calls } = counts;
    printResult(
      counts,
      flags,
      () =>
        `${counted(questions, 'question')}: ${warmed} warmed, ${alreadyCached} cached already, ${notFound} not found, ${failed} failed. ${counted(calls, 'model call')}.`,
    );
    if (failure) throw new ModelError(failure);
  });
}
