import { Facts } from '../knowledge/copies/facts.js';
import type { Corpus } from '../knowledge/corpus.js';
import { textHash } from '../knowledge/passage.js';
import { applyChanges, publish, type SourceChange } from '../knowledge/publish.js';
import { hasVector, storeVectors, unembeddedPassages } from '../knowledge/vectors/table.js';
import type { EmbeddingInput, Media } from '../models/adapter.js';
import { embeddingTokens } from '../models/embedder.js';
import { daysOnFreeKey } from '../models/queue/daily-quota.js';
import { MINUTE } from '../platform/time.js';
import { reportCopies, type CopiesReport } from './copies/report.js';
import {
  PassageEmbedding,
  type EmbeddingFault,
  type EmbeddingReply,
  type PendingPassage,
  type RefusedPassage,
} from './embedding.js';
import type { HeldBack } from './hold-back.js';
import type { Transcript } from './ocr/by-model.js';
import { Ocr, type OcrReport } from './ocr/ocr.js';
import { planAll, type PlanRequest, type Plans } from './plan-all.js';
import { digestOf, rememberOverLimit, type Changes, type Plan } from './plan.js';
import { rememberSelection } from './sources/selection.js';

/** Plain data, so that it can cross to a child process. */
export interface SyncRequest extends PlanRequest {
  /** The embedding model and width. Without one, passages are found by keywords. */
  embedderId?: string | undefined;
}

export interface Progress {
  phase: 'reading' | 'embedding';
  done: number;
  total?: number;
}

export interface SyncHooks {
  embed(inputs: EmbeddingInput[]): Promise<EmbeddingReply>;
  transcribe?: ((media: Media) => Promise<Transcript>) | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
}

export interface SyncReport extends Changes {
  /** Removals that look like an accident, and were not made. */
  heldBack?: HeldBack[];
  /** Sources whose pages are all marked `noindex`, and were kept. */
  whollyNoindex?: string[];
  /** Files that were read in this run, without their authors' comments. */
  withComments?: string[];
  /** The sources that have translations or versions. Only an ingest by name reports them. */
  copies?: CopiesReport[];
  ocr?: OcrReport;
  /** Distinct passages that got a vector in this run. */
  embedded: number;
  /** Those that still lack one, or in a dry run would get one. Keywords find them meanwhile. */
  unembedded: number;
  /** An estimate for the unembedded passages. */
  estimatedTokens: number;
  embeddingFault?: EmbeddingFault;
  /** Passages that the embedding model refuses. Keywords find them. */
  refusedPassages?: RefusedPassage[];
  /** In a dry run, unless another provider embeds: the days that a free Gemini key needs for the passages. */
  freeKeyDays?: number;
}

export interface SyncResult extends SyncReport {
  skippedBySource: Plans['skipped'];
}

/** Each publication of vectors changes the keys of cached responses, so a long ingest does it seldom. */
const PUBLISH_EVERY_MS = 5 * MINUTE;

/** Publishes the text in one step, and then embeds it. Vectors are stored as they arrive, so a rerun finds them. */
export async function sync(corpus: Corpus, request: SyncRequest, hooks: SyncHooks): Promise<SyncResult> {
  let read = 0;
  const ocr = new Ocr(corpus, hooks.transcribe, request.dryRun);
  const { plans, remove, skipped, heldBack } = await planAll(corpus, { ...request, ocr }, () =>
    hooks.onProgress?.({ phase: 'reading', done: ++read }),
  );

  const { embedderId, dryRun } = request;
  const pending = embedderId === undefined ? [] : needingVectors(corpus, plans, embedderId);
  if (!dryRun) {
    const removals = remove.map((name): SourceChange => ({ kind: 'remove', name }));
    const published = await corpus.db.write(() => {
      if (plans.some(({ source, basedOn }) => digestOf(corpus, source.name) !== basedOn)) return false;
      applyChanges(
        corpus,
        [...removals, ...plans.map((plan): SourceChange => ({ kind: 'update', ...plan }))],
        // Searches keep using the previous model's vectors until the new model has some.
        pending.length === 0 ? embedderId : undefined,
      );
      const facts = new Facts(corpus.db);
      for (const name of remove) facts.forget(name);
      for (const plan of plans) {
        facts.remember(plan.source.name, plan.learnt);
        rememberOverLimit(corpus, plan);
        rememberSelection(corpus, plan.source, plan.selection);
      }
      return true;
    });
    // Another ingest changed a source since it was planned. Applying the plan would mix the two, so it is made again.
    if (!published) return sync(corpus, request, hooks);
  }

  const { left, ...embedding } =
    embedderId === undefined || dryRun || pending.length === 0
      ? { left: pending }
      : await embedAll(corpus, embedderId, pending, hooks);
  const forFreeKey = !dryRun
    ? []
    : embedderId === undefined
      ? needingVectors(corpus, plans, '')
      : embedderId.startsWith('gemini:')
        ? pending
        : [];
  const total = (count: Exclude<keyof Changes, 'skipped'>) =>
    plans.reduce((sum, plan) => sum + plan[count], 0);
  const whollyNoindex = plans.filter((plan) => plan.whollyNoindex).map(({ source }) => source.name);
  const withComments = plans.flatMap((plan) => plan.withComments ?? []);
  const named = request.tolerant ? [] : plans.filter(({ source }) => source.kind !== 'uploads');
  const copies = reportCopies(corpus, named, dryRun);
  return {
    added: total('added'),
    changed: total('changed'),
    removed: total('removed'),
    unchanged: total('unchanged'),
    skipped: Object.values(skipped).flat(),
    skippedBySource: skipped,
    ...(heldBack.length > 0 && { heldBack }),
    ...(whollyNoindex.length > 0 && { whollyNoindex }),
    ...(withComments.length > 0 && { withComments }),
    ...(copies.length > 0 && { copies }),
    ...(ocr.report && { ocr: ocr.report }),
    embedded: pending.length - left.length,
    unembedded: left.length,
    estimatedTokens: embeddingTokens(left.map(({ input }) => input)),
    ...embedding,
    ...(forFreeKey.length > 0 && { freeKeyDays: daysOnFreeKey(forFreeKey.length) }),
  };
}

/** The new passages with no vector, and the old ones that stay and have none: after a change of model, all. */
function needingVectors(corpus: Corpus, plans: Plan[], embedderId: string): PendingPassage[] {
  const { embeddedWith, vectorsMissing } = corpus.snapshot();
  const leaving = new Set(
    plans.flatMap(({ source, put, drop }) =>
      [...drop, ...put.map(({ path }) => path)].map((path) => `${source.name}\n${path}`),
    ),
  );
  const staying =
    embeddedWith === embedderId && vectorsMissing === 0 ? [] : unembeddedPassages(corpus.db, embedderId);
  const chunks = [
    ...plans.flatMap((plan) =>
      plan.put.flatMap(({ path, content }) => content.chunks.map((chunk) => ({ ...chunk, path }))),
    ),
    ...staying.filter(({ source, path }) => !leaving.has(`${source}\n${path}`)),
  ];
  return [...new Map(chunks.map((chunk) => [textHash(chunk), chunk]))]
    .filter(([hash]) => !hasVector(corpus.db, embedderId, hash))
    .map(([hash, { path, heading, text }]) => ({
      hash,
      path,
      input: { kind: 'document', title: heading, text },
    }));
}

async function embedAll(
  corpus: Corpus,
  embedderId: string,
  pending: PendingPassage[],
  hooks: SyncHooks,
): Promise<{ left: PendingPassage[] } & Pick<SyncReport, 'embeddingFault' | 'refusedPassages'>> {
  let publishedAt = Date.now();
  const embedding: PassageEmbedding = new PassageEmbedding({
    embed(inputs) {
      hooks.onProgress?.({ phase: 'embedding', done: embedding.embedded.size, total: pending.length });
      return hooks.embed(inputs);
    },
    async store(vectors) {
      await storeVectors(corpus.db, embedderId, vectors);
      if (Date.now() - publishedAt < PUBLISH_EVERY_MS) return;
      await publish(corpus, [], embedderId);
      publishedAt = Date.now();
    },
  });
  const fault = await embedding.run(pending);
  await publish(corpus, [], embedderId);
  return {
    left: pending.filter(({ hash }) => !embedding.embedded.has(hash)),
    ...(fault && { embeddingFault: fault }),
    ...(embedding.refused.length > 0 && { refusedPassages: embedding.refused }),
  };
}
