import type { Corpus } from '../knowledge/corpus.js';
import { messageOf } from '../platform/errors.js';
import { holdBack, type HeldBack } from './hold-back.js';
import { planReplacing } from './moved-folders.js';
import type { Ocr } from './ocr/ocr.js';
import {
  digestOf,
  planSource,
  type Changes,
  type Plan,
  type ScanSettings,
  type SourceRequest,
} from './plan.js';

export interface PlanRequest {
  sources: SourceRequest[];
  /** Sources to remove whole. */
  remove: string[];
  settings: ScanSettings;
  dryRun?: boolean | undefined;
  /** A source that cannot be read is reported as skipped, instead of failing the whole sync. */
  tolerant?: boolean | undefined;
  /** The sync was not started by a person, so a removal that looks like an accident is held back. */
  automatic?: boolean | undefined;
  /** Applies a crawl even if it found only one page, which may be a maintenance notice. */
  force?: boolean | undefined;
}

export interface Plans {
  /** For each source that was read, or could not be. */
  skipped: Record<string, Changes['skipped']>;
  plans: Plan[];
  remove: string[];
  heldBack: HeldBack[];
}

/** Reads every source of a request, and decides what may be applied. */
export async function planAll(
  corpus: Corpus,
  request: PlanRequest & { ocr?: Ocr },
  onDocument: () => void,
): Promise<Plans> {
  const all: Plans = { plans: [], remove: [...request.remove], heldBack: [], skipped: {} };
  // A source that replaces others is planned first, so that the replaced ones need not be read.
  const sources = request.sources.toSorted((a, b) => (b.replaces?.length ?? 0) - (a.replaces?.length ?? 0));
  for (const wanted of sources) {
    if (all.remove.includes(wanted.name) || (wanted.unlessRemoved && !digestOf(corpus, wanted.name))) {
      continue;
    }
    let scanned: Plan;
    try {
      scanned = await planSource(corpus, wanted, request, onDocument);
    } catch (error) {
      if (!request.tolerant) throw error;
      all.skipped[wanted.name] = [{ path: wanted.name, reason: messageOf(error) }];
      continue;
    }
    const { plan, held } = await holdBack(corpus, scanned, request);
    const skipped = (all.skipped[wanted.name] = [...scanned.skipped]);
    if (held) all.heldBack.push(held);
    if (held && !plan) {
      skipped.push({ path: wanted.name, reason: 'it shows one page in place of its own' });
    }
    if (!plan) continue;
    const { replaces = [] } = wanted;
    const successor = replaces.length > 0 ? planReplacing(corpus, plan, replaces) : undefined;
    if (successor) all.remove.push(...replaces);
    all.plans.push(successor ?? plan);
  }
  return all;
}
