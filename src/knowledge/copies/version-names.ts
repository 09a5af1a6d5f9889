/** The name of the pages that stand beside the versions' folders, unless a numbered version is the current one. */
export const CURRENT = 'current';
export const NEXT = 'next';

const NUMBERED =
  /^(v|ver|version[-_ ]?)?(\d{1,4}(?:\.(?:\d{1,4}|x)){0,3})([-.]?(?:alpha|beta|rc|pre|preview)[-.]?\d*)?$/i;
/** Released first, in the order in which they are taken for the current version. */
const RELEASED = ['stable', CURRENT, 'latest'];
const UNRELEASED = [NEXT, 'dev', 'devel', 'nightly', 'canary', 'unstable', 'beta', 'main', 'master'];

const VERSION_WORD = String.raw`(?:versi\p{L}*|versão|верс\p{L}*|wersj\p{L}*|sürüm\p{L}*|release|版本|バージョン|버전|الإصدار|إصدار|نسخه|ver\.?|v\.?)`;
const NAMED = new RegExp(
  String.raw`(?<![a-z\d.])(${VERSION_WORD}\s?)?(\d{1,4}(?:\.(?:\d{1,4}|x)){0,3})((?:alpha|beta)\d*)?(?![a-z\d]|\.\d)(\s?版)?`,
  'giu',
);
const NAMED_BY_WORD = /\b([a-z]+) (?:version|release|docs)\b|\bversion ([a-z]+)\b/gi;

/** `sure` is a name that is rarely anything else: `v2`, but not `2.1`, which may be a chapter. */
export function versionForm(name: string): 'sure' | 'possible' | undefined {
  const [whole, prefix, number = ''] = NUMBERED.exec(name) ?? [];
  if (whole) return prefix ? 'sure' : number.includes('.') ? 'possible' : undefined;
  return RELEASED.includes(name) || UNRELEASED.includes(name) ? 'possible' : undefined;
}

/** The numbers of `v2.1` or `2.x`, without what stands for any. */
const numbersOf = (name: string): number[] | undefined =>
  NUMBERED.exec(name)?.[2]!.split('.').map(Number).filter(Number.isFinite);

function tierOf(name: string): number {
  if (RELEASED.includes(name)) return RELEASED.indexOf(name);
  const [whole, , , preview] = NUMBERED.exec(name) ?? [];
  return RELEASED.length + (whole ? (preview ? 1 : 0) : 2);
}

/** Orders versions by their claim to be the current one: releases before previews, and the newest first. */
export function byCurrency(a: string, b: string): number {
  const [one, other] = [numbersOf(a) ?? [], numbersOf(b) ?? []];
  const gaps = [0, 1, 2, 3].map((at) => (other[at] ?? 0) - (one[at] ?? 0));
  return tierOf(a) - tierOf(b) || (gaps.find(Boolean) ?? (a < b ? -1 : 1));
}

/** The one of a site's versions that `name` means: `1` is `v1` or the newest `1.y`, and `1.2.3` is `1.2` or `1.x`. */
export function versionMeant(name: string, versions: readonly string[]): string | undefined {
  const same = versions.find((version) => version.toLowerCase() === name.toLowerCase());
  const wanted = numbersOf(name);
  if (same ?? !wanted) return same;
  const shared = (version: string) => {
    const own = numbersOf(version) ?? [];
    const length = Math.min(own.length, wanted.length);
    return own.slice(0, length).every((number, at) => number === wanted[at]) ? length : 0;
  };
  return versions.filter(shared).sort((a, b) => shared(b) - shared(a) || byCurrency(a, b))[0];
}

/** The versions of a site that a question names. The site's current version is the first of `versions`. */
export function versionsNamed(question: string, versions: readonly string[]): string[] {
  const named = new Set<string | undefined>();
  for (const [, before, number, preview = '', after] of question.normalize('NFKC').matchAll(NAMED)) {
    const meant = versionMeant(before && preview ? `v${number}${preview}` : number!, versions);
    // A bare number may be an amount, so it has to spell out a version: "2.1" names 2.1, but not v2.
    const spelled = number!.endsWith('.x') || (number!.includes('.') && numbersOf(meant ?? '')?.length !== 1);
    if (before ?? after ?? spelled) named.add(meant);
  }
  for (const [, first, second] of question.matchAll(NAMED_BY_WORD)) {
    const word = (first ?? second)!.toLowerCase();
    named.add(RELEASED.includes(word) ? versions[0] : versionMeant(word, versions));
  }
  return versions.filter((version) => named.has(version));
}
