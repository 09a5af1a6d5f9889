import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import type { Stage } from '../../cache/cache.js';
import { jsonCodec } from '../../cache/entry.js';
import type { Trace } from '../../cache/trace.js';
import type { Scope } from '../../knowledge/scope.js';
import { ignoreModelError } from '../../models/failure.js';
import { sha256 } from '../../platform/hash.js';
import { MASK } from '../../text/secrets.js';
import { curatedPool } from '../match/curated-pool.js';
import { judge } from '../match/judge.js';
import type { Matcher } from '../match/matcher.js';
import { toPoolEntry } from '../match/nominate.js';
import { MemoryPool, type ReadablePool } from '../match/pool.js';
import type { Prompting } from '../prompts.js';
import type { CorrectionsView, CuratedView } from '../question/corrections.js';
import { whyPrivate } from '../question/private.js';
import type { Question } from '../question/reader.js';
import { embedCurated, lacksVectors, vectorOf } from './curated-vectors.js';
import { embedQuestion, type EmbeddingContext } from './embedding.js';

/** From a question to the earlier one that it restates. This stage never sees an answer. */
export const matchStage: Stage<Question | null> = {
  name: 'match',
  codec: jsonCodec(z.object({ text: z.string(), hash: z.string() }).nullable()),
  ttl: (settings) => settings.redisTtlMatch,
  exclusive: true,
};

interface MatchContext extends Prompting<'match'>, EmbeddingContext {
  matcher: Matcher;
  scope: Scope;
  curated: CuratedView;
  corrections: CorrectionsView;
}

const LONGEST_FOR_CURATED = 600;

/** For each state of the curated answers, the questions found to restate none. It spares each cached answer the search. */
const unmatchedIn = new WeakMap<CuratedView, LRUCache<string, true>>();

/** The answered question that this one restates, if any. */
export async function matchEarlier(
  context: MatchContext,
  question: Question,
  trace: Trace,
): Promise<Question | undefined> {
  const { cache, matcher, corrections, model, prompts, scope } = context;
  if (!matcher.enabled || corrections.wasUnlinked(question.hash)) return undefined;
  const key = sha256(
    question.hash,
    matcher.version,
    model.id,
    prompts.match.version,
    ...scope.audiences.filter(Boolean),
  );
  // The trace is kept apart: a failure to match does not make the answer worse, and must not keep it out of the
  // cache.
  const target = await cache
    .one(matchStage, key, trace.apart(), async (inner) => {
      const reason = whyPrivate(question);
      if (reason) inner.note(`Not matched, because ${reason}.`);
      const candidates = reason ? [] : await candidatesFor(context, question, inner);
      return (candidates.length > 0 && (await judge(context, question, candidates, inner))) || null;
    })
    .catch(ignoreModelError);
  return target && !corrections.areUnlinked(question.hash, target.hash) ? target : undefined;
}

/** The curated question that this one is or restates, if any. Only the verdict is cached: the list changes. */
export async function matchCurated(
  context: MatchContext,
  question: Question,
  trace: Trace,
): Promise<Question | undefined> {
  const { curated, matcher, models, vectors } = context;
  if (curated.has(question.hash)) return question;
  // `whyPrivate` does not apply here, since this question is never served to others. Only length and secrets matter.
  if (
    !matcher.enabled ||
    curated.size === 0 ||
    question.text.length > LONGEST_FOR_CURATED ||
    question.text.includes(MASK)
  ) {
    return undefined;
  }
  const unmatched = unmatchedIn.get(curated) ?? new LRUCache<string, true>({ max: 2000 });
  unmatchedIn.set(curated, unmatched);
  if (unmatched.get(question.hash)) return undefined;
  const own = trace.apart();
  await embedCurated(context, own);
  const isPartial = lacksVectors(context);
  return findIn(await curatedPool(curated, vectorOf), context, question, own).then(async (found) => {
    // Without its vector or theirs, the question may have missed a curated one that it would otherwise find.
    if (!found && !isPartial && (!models.embedder || (await vectors.get(question.hash)))) {
      unmatched.set(question.hash, true);
    }
    return found;
  }, ignoreModelError);
}

/** Whether `asked` would be answered as `earlier`, were that the only question remembered. Throws ModelError. */
export async function wouldReuse(
  context: MatchContext,
  earlier: Question,
  asked: Question,
  trace: Trace,
): Promise<boolean> {
  if (whyPrivate(earlier) ?? whyPrivate(asked)) return false;
  const pool = new MemoryPool(1);
  pool.add(toPoolEntry(earlier, await embedQuestion(context, earlier, trace), Infinity));
  return (await findIn(pool, context, asked, trace)) !== undefined;
}

/** Makes an answered question one that others may be matched to. */
export async function remember(context: MatchContext, question: Question, trace: Trace): Promise<void> {
  if (!context.matcher.enabled || whyPrivate(question)) return;
  context.matcher.remember(question, await embedQuestion(context, question, trace.apart()), context.scope);
}

async function candidatesFor(
  context: MatchContext,
  question: Question,
  trace: Trace,
  pools?: ReadablePool[],
): Promise<Question[]> {
  const { matcher, corrections, scope } = context;
  const embedded = await embedQuestion(context, question, trace);
  return matcher.candidates({ question, embedded, corrections, scope, pools }, trace);
}

/**
 * Matches against a pool that can change at any time, such as the curated answers. The verdict's key therefore
 * includes the candidates.
 */
async function findIn(
  pool: ReadablePool,
  context: MatchContext,
  question: Question,
  trace: Trace,
): Promise<Question | undefined> {
  const { cache, model, prompts } = context;
  const candidates = await candidatesFor(context, question, trace, [pool]);
  if (candidates.length === 0) return undefined;
  const inputs = sha256(candidates.map(({ hash }) => hash).sort(), model.id, prompts.match.version);
  const verdict = async (inner: Trace) => (await judge(context, question, candidates, inner)) ?? null;
  return (await cache.one(matchStage, `${question.hash}:${inputs}`, trace, verdict)) ?? undefined;
}
