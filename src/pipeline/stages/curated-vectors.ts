import { Trace } from '../../cache/trace.js';
import { batchLength, type Embedder } from '../../models/embedder.js';
import { ignoreModelError } from '../../models/failure.js';
import { Urgency } from '../../models/queue/urgency.js';
import { batches } from '../../platform/concurrency/batches.js';
import { inTurns } from '../../platform/concurrency/own-turn.js';
import type { Embedded } from '../match/nominate.js';
import type { CuratedAnswer, CuratedView } from '../question/corrections.js';
import { embedCached, embeddingKey, embeddingStage, type EmbeddingContext } from './embedding.js';

type Context = Pick<EmbeddingContext, 'cache' | 'models'> & { curated: CuratedView };

const LOOKED_UP_AT_ONCE = 100;

/** An answer is the same object until it changes, so every space and every later state shares its vector. */
const vectors = new WeakMap<CuratedAnswer, Embedded>();
const lookUps = new WeakMap<CuratedView, Promise<void>>();
const complete = new WeakSet<CuratedView>();
const inBackground = new WeakSet<Embedder>();

const inputOf = ({ question }: CuratedAnswer) => ({ kind: 'query', text: question }) as const;
const unembedded = (curated: CuratedView) => [...curated.values()].filter((one) => !vectors.has(one));

/** The vector of its question, once `embedCurated` has got it. */
export const vectorOf = (answer: CuratedAnswer): Embedded | undefined => vectors.get(answer);

/** Whether some of the answers can so far be found by their words alone. */
export function lacksVectors({ curated, models }: Omit<Context, 'cache'>): boolean {
  if (!models.embedder || complete.has(curated)) return false;
  if (unembedded(curated).length > 0) return true;
  complete.add(curated);
  return false;
}

/**
 * Gets the vectors that the answers lack. A question waits for those in the cache, and for one batch. More than that
 * are embedded in the background. What fails is tried again at the next question.
 */
export async function embedCurated(context: Context, trace: Trace): Promise<void> {
  const { curated } = context;
  const { embedder } = context.models;
  if (!embedder || !lacksVectors(context)) return;
  if (!lookUps.has(curated)) lookUps.set(curated, lookUp(context, embedder));
  await lookUps.get(curated);
  const missing = unembedded(curated);
  if (missing.length <= embedder.batchSize().texts) {
    await embedAll(context, embedder, missing, trace.apart()).catch(ignoreModelError);
  } else if (!inBackground.has(embedder)) {
    // Members' own questions come first in the queue, and keep a part of the quota.
    const own = Object.assign(new Trace(), { urgency: new Urgency({ unasked: true }) });
    inBackground.add(embedder);
    void Promise.allSettled([embedAll(context, embedder, missing, own)]).then(() => {
      own.urgency.end();
      inBackground.delete(embedder);
    });
  }
}

async function lookUp({ cache, curated }: Context, embedder: Embedder): Promise<void> {
  for await (const some of inTurns(batches(unembedded(curated), LOOKED_UP_AT_ONCE), 2)) {
    await Promise.all(
      some.map(async (one) => {
        const vector = await cache.peek(embeddingStage, embeddingKey(embedder, inputOf(one)));
        if (vector) vectors.set(one, { embedderId: embedder.id, vector });
      }),
    );
  }
}

/** Each request is cached by itself, so a failure loses none that came before it. */
async function embedAll(
  { cache }: Context,
  embedder: Embedder,
  answers: CuratedAnswer[],
  trace: Trace,
): Promise<void> {
  const inputs = answers.map(inputOf);
  for (let done = 0; done < inputs.length;) {
    const end = done + batchLength(inputs.slice(done), embedder.batchSize());
    for (const vector of await embedCached(cache, embedder, inputs.slice(done, end), trace)) {
      vectors.set(answers[done++]!, { embedderId: embedder.id, vector });
    }
  }
}
