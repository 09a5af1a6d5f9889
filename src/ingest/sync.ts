import type { Corpus } from '../knowledge/corpus.js';
import { textHash, type Chunk } from '../knowledge/passage.js';
import { applyChanges, type SourceChange } from '../knowledge/publish.js';
import { hasVector, storeVectors, unembeddedPassages } from '../knowledge/vectors/table.js';
import type { EmbeddingInput } from '../models/adapter.js';
import { EMBEDDING_BATCH, embeddingTokens } from '../models/embedder.js';
import type { FailureKind } from '../models/failure.js';
import { messageOf } from '../platform/errors.js';
import {
  digestOf,
  planSource,
  type Changes,
  type Plan,
  type ScanSettings,
  type SourceRequest,
} from './plan.js';

/** Plain data, so that it can cross to a child process. */
export interface SyncRequest {
  sources: SourceRequest[];
  /** Sources to remove whole. */
  remove: string[];
  settings: ScanSettings;
  /** The embedding model and width. Without one, passages are found by keywords. */
  space?: string | undefined;
  dryRun?: boolean | undefined;
  /** A source that cannot be read is reported as skipped, instead of failing the whole sync. */
  tolerant?: boolean | undefined;
}

export interface Progress {
  phase: 'reading' | 'embedding';
  done: number;
  total?: number;
}

export interface EmbeddingFault {
  kind: FailureKind;
  message: string;
}

export interface SyncHooks {
  embed(inputs: EmbeddingInput[]): Promise<Float32Array[] | EmbeddingFault>;
  onProgress?: ((progress: Progress) => void) | undefined;
}

export interface SyncReport extends Changes {
  /** Distinct passages that got a vector in this run. */
  embedded: number;
  /** Those that still lack one, or in a dry run would get one. Keywords find them meanwhile. */
  unembedded: number;
  /** An estimate for the unembedded passages. */
  estimatedTokens: number;
  embeddingFault?: EmbeddingFault;
}

/** Reads, embeds, then publishes in one step. Only the vectors are stored before that, which a rerun then finds. */
export async function sync(corpus: Corpus, request: SyncRequest, hooks: SyncHooks): Promise<SyncReport> {
  const plans: Plan[] = [];
  const unreadable: Changes['skipped'] = [];
  let read = 0;
  for (const wanted of request.sources) {
    try {
      plans.push(
        await planSource(corpus, wanted, request.settings, () =>
          hooks.onProgress?.({ phase: 'reading', done: ++read }),
        ),
      );
    } catch (error) {
      if (!request.tolerant) throw error;
      unreadable.push({ path: wanted.name, reason: messageOf(error) });
    }
  }

  const { space, dryRun } = request;
  const pending = space === undefined ? [] : needingVectors(corpus, plans, space);
  const { embedded, fault } =
    space === undefined || dryRun ? { embedded: 0 } : await embedAll(corpus, space, pending, hooks);
  if (!dryRun) {
    const removals = request.remove.map((name): SourceChange => ({ kind: 'remove', name }));
    const published = await corpus.db.write(() => {
      if (plans.some(({ source, basedOn }) => digestOf(corpus, source.name) !== basedOn)) return false;
      applyChanges(
        corpus,
        [...removals, ...plans.map((plan): SourceChange => ({ kind: 'update', ...plan }))],
        space,
      );
      return true;
    });
    // Another ingest landed meanwhile, and this difference on top of it would be a mix of the two.
    if (!published) {
      // A sync that nobody asked for by name must not bring back a source that was removed meanwhile.
      const removed = (name: string) =>
        request.tolerant &&
        !digestOf(corpus, name) &&
        plans.some((plan) => plan.source.name === name && plan.basedOn);
      const sources = request.sources.filter(({ name }) => !removed(name));
      return sync(corpus, { ...request, sources }, hooks).then((again) => ({
        ...again,
        embedded: again.embedded + embedded,
      }));
    }
  }

  const total = (count: Exclude<keyof Changes, 'skipped'>) =>
    plans.reduce((sum, plan) => sum + plan[count], 0);
  return {
    added: total('added'),
    changed: total('changed'),
    removed: total('removed'),
    unchanged: total('unchanged'),
    skipped: [...unreadable, ...plans.flatMap((plan) => plan.skipped)],
    embedded,
    unembedded: pending.length - embedded,
    estimatedTokens: embeddingTokens(pending.slice(embedded).map(([, input]) => input)),
    ...(fault && { embeddingFault: fault }),
  };
}

/** The new passages with no vector, and the old ones that stay and have none: after a change of model, all. */
function needingVectors(
  corpus: Corpus,
  plans: Plan[],
  space: string,
): [hash: string, input: EmbeddingInput][] {
  const { vectorSpace, vectorsMissing } = corpus.snapshot();
  const leaving = new Set(
    plans.flatMap(({ source, put, drop }) =>
      [...drop, ...put.map(({ path }) => path)].map((path) => `${source.name}\n${path}`),
    ),
  );
  const staying = vectorSpace === space && vectorsMissing === 0 ? [] : unembeddedPassages(corpus.db, space);
  const chunks: Chunk[] = [
    ...plans.flatMap((plan) => plan.put.flatMap(({ content }) => content.chunks)),
    ...staying.filter(({ source, path }) => !leaving.has(`${source}\n${path}`)),
  ];
  return [...new Map(chunks.map((chunk) => [textHash(chunk), chunk]))]
    .filter(([hash]) => !hasVector(corpus.db, space, hash))
    .map(([hash, { heading, text }]) => [hash, { kind: 'document', title: heading, text }]);
}

async function embedAll(
  corpus: Corpus,
  space: string,
  pending: [string, EmbeddingInput][],
  hooks: SyncHooks,
): Promise<{ embedded: number; fault?: EmbeddingFault }> {
  for (let done = 0; done < pending.length; done += EMBEDDING_BATCH) {
    hooks.onProgress?.({ phase: 'embedding', done, total: pending.length });
    const batch = pending.slice(done, done + EMBEDDING_BATCH);
    const vectors = await hooks.embed(batch.map(([, input]) => input));
    if (!Array.isArray(vectors)) return { embedded: done, fault: vectors };
    await storeVectors(
      corpus.db,
      space,
      batch.map(([hash], at) => [hash, vectors[at]!]),
    );
  }
  return { embedded: pending.length };
}
