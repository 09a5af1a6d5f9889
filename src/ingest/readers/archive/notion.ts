import type { ZipMember } from './zip.js';

const PAGE_ID = / [\da-f]{32}(?:_all)?(?=\.\w+$|\/)/g;
const EXPORT_FOLDER = /^(?:[\da-f-]{36}_)?Export(?:Block)?-[\da-f-]{36}(?:-Part-\d+)?(?:\/|(?=\.zip$))/;

/**
 * Names files as Notion shows them, without the ids that its export adds, so that a later export replaces the same
 * documents. A database comes twice, as its view and whole, and only the whole one is kept.
 */
export function withoutNotionIds(members: readonly ZipMember[]): ZipMember[] {
  const names = new Set(members.map(({ name }) => name));
  const wanted = members.filter(
    ({ name }) => !/ [\da-f]{32}\.csv$/.test(name) || !names.has(name.replace(/\.csv$/, '_all.csv')),
  );
  const shown = ({ name }: ZipMember) =>
    isNotionPart(name) ? name : name.replace(EXPORT_FOLDER, '').replace(PAGE_ID, '');
  const uses = new Map<string, number>();
  for (const member of wanted) uses.set(shown(member), (uses.get(shown(member)) ?? 0) + 1);
  return wanted.map((member) =>
    uses.get(shown(member)) === 1 ? { ...member, name: shown(member) } : member,
  );
}

/** Notion wraps an export in archives whose names change each time. */
export const isNotionPart = (name: string): boolean =>
  name.replace(EXPORT_FOLDER, '') === '.zip' && name !== '.zip';
