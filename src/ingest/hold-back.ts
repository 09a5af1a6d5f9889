import { z } from 'zod';
import type { Corpus } from '../knowledge/corpus.js';
import { contentHash, type Content } from '../knowledge/passage.js';
import { defineKind, RECORD } from '../state/kind.js';
import { Records } from '../state/records.js';
import { sha256 } from '../platform/hash.js';
import type { Notice } from '../state/notices.js';
import type { Plan } from './plan.js';
import { gitLocation } from './sources/remote/git-location.js';

/** A removal that looks like an accident, and was not made. */
export interface HeldBack {
  source: string;
  /** `empty` and `most` are applied by `askonce ingest` or /sync. `placeholder` needs `--force`. */
  cause: 'empty' | 'most' | 'placeholder';
  /** How many documents would have been lost. */
  documents: number;
  /** Stays the same while the same documents would be removed, so the admins are told only once. */
  id: string;
}

const LARGE_SOURCE = 10;
const LONGEST_NOTICE = 600;
/**
 * The wording of a maintenance notice. It is needed only where the notices differ from page to page, or replace a
 * site of one page. Pages that are all identical are recognised without it.
 */
const NOTICE =
  /(?:for|under|undergoing|scheduled) maintenance|back (?:soon|shortly)|be right back|temporarily (?:unavailable|down)|enable javascript|checking your browser|just a moment/i;

/**
 * The size that each source had when a removal was first held back. New files are still taken, and would otherwise
 * make the same removal look small at the next sync, on this replica or another.
 */
const SIZES_WHEN_HELD = defineKind({
  ...RECORD,
  name: 'The size of a source whose removals are held back.',
  key: 'held-back',
  schema: z.number(),
  retention: 'forever',
  backup: false,
});

/** The plan without what should be held back. `plan` is undefined where nothing of it may be applied. */
export async function holdBack(
  corpus: Corpus,
  plan: Plan,
  { automatic, force, dryRun }: { automatic?: boolean; force?: boolean; dryRun?: boolean },
): Promise<{ plan?: Plan; held?: HeldBack }> {
  const { name, kind } = plan.source;
  if (kind !== 'folder' && kind !== 'site') return { plan };
  const stored = new Map(corpus.documents(name).map(({ path, hash }) => [path, hash]));
  // Documents that the operator has excluded are always removed, and do not count towards a suspicious removal.
  for (const path of plan.excluded) stored.delete(path);
  const drop = plan.drop.filter((path) => stored.has(path));
  const differing = plan.put.filter(({ path, content }) => stored.get(path) !== contentHash(path, content));
  const held = (cause: HeldBack['cause'], lost: string[]): HeldBack => ({
    source: name,
    cause,
    documents: lost.length,
    id: sha256(name, cause, lost.toSorted()),
  });

  const isCrawled = kind === 'site' && !gitLocation(name);
  if (
    isCrawled &&
    !force &&
    isPlaceholder(corpus, { ...plan, removed: drop.length }, differing, stored.size)
  ) {
    const replaced = differing.map(({ path }) => path).filter((path) => stored.has(path));
    return { held: held('placeholder', [...drop, ...replaced]) };
  }
  // A new source with no documents is not created. With KNOWLEDGE_STORE=redis it would count as the latest write, and
  // erase a shared source of that name which this replica has not received yet.
  if (automatic && plan.basedOn === undefined && plan.added === 0) return { plan: undefined };

  const emptied = differing.filter(({ content }) => content.chunks.length === 0);
  const lost = [...drop, ...emptied.map(({ path }) => path)];
  const sizes = new Records(corpus.db, SIZES_WHEN_HELD);
  const size = Math.min(stored.size, sizes.get(name) ?? Infinity);
  const isEmpty = drop.length > 0 && lost.length === stored.size && plan.added === 0;
  if (!automatic || !(isEmpty || (size >= LARGE_SOURCE && lost.length > size / 2))) {
    if (!dryRun && sizes.get(name) !== undefined) await sizes.delete(name);
    return { plan };
  }
  if (!dryRun && plan.added > 0) await sizes.add(name, size);
  const put = plan.put.filter(({ content }) => content.chunks.length > 0);
  return {
    plan: {
      ...plan,
      put,
      drop: plan.excluded,
      removed: plan.excluded.length,
      changed: plan.changed - emptied.length,
    },
    held: held(isEmpty ? 'empty' : 'most', lost),
  };
}

/** Whether a crawl found one page, such as a maintenance notice, where the site's pages used to be. */
function isPlaceholder(corpus: Corpus, plan: Plan, differing: Plan['put'], stored: number): boolean {
  if (differing.length === 0) return false;
  const isNotice = (content: Content | undefined) => {
    const text = content ? `${content.title}\n${textOf(content)}` : '';
    return text.length <= LONGEST_NOTICE && NOTICE.test(text);
  };
  const notices = differing.every(
    ({ path, content }) => isNotice(content) && !isNotice(corpus.content(plan.source.name, path)),
  );
  if (!notices && new Set(differing.map(({ content }) => textOf(content))).size > 1) return false;
  // Some files, such as PDFs, may still be served from elsewhere.
  if (plan.unchanged > 0) return plan.changed >= 2 && plan.changed + plan.removed > stored / 2;
  return plan.removed > 0 || plan.changed >= (notices ? 1 : 2);
}

const textOf = ({ chunks }: Content): string => chunks.map(({ text }) => text).join('\n');

const HELD_BACK_TEXTS = { empty: 'heldEmpty', most: 'heldMost', placeholder: 'heldPlaceholder' } as const;

export const heldBackNotice = ({ id, cause, source, documents }: HeldBack): Notice => ({
  key: `held-back:${id}`,
  text: HELD_BACK_TEXTS[cause],
  values: { source, documents },
});
