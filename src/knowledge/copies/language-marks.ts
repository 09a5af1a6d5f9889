import { LANGUAGES } from '../../text/analysis/language-table.js';

/** A part of an address that may name a language. Only the text can tell whether it does. */
export interface LanguageMark {
  /** Such as `pt-br`. */
  tag: string;
  /** Equal in the pages that one folder or suffix marks. */
  edition: string;
  /** Equal in the editions of one site. */
  site: string;
  /** Where the page would stand without the mark, the likeliest first. */
  unmarked: string[];
}

const TAG = /^([a-z]{2}|fil)(?:-(?:han[st]|latn|cyrl))?(?:-(?:[a-z]{2}|419))?$/;
/** Countries' codes, and other spellings, that sites use for a language. */
const ALIASES: Record<string, string> = {
  cn: 'zh-cn',
  tw: 'zh-tw',
  jp: 'ja',
  kr: 'ko',
  ua: 'uk',
  br: 'pt-br',
  cz: 'cs',
  nb: 'no',
};
const REGIONAL_SUFFIX = /^(.+)[._-]([a-z]{2}[_-](?:han[st]|[a-z]{2}))$/i;
const SUFFIX = /^(.+)[._-]([a-z]{2})$/i;
const CONTAINER = /(?<=\/)(?:i18n|l10n|locales?|translations?|lang|languages)\/$/i;
const DOCUSAURUS =
  /^docusaurus-plugin-content-(docs|blog|pages)(?:-([^/]+))?\/(?:(current|version-[^/]+)\/)?/;
const SUBDOMAIN = /^(https?:\/\/)([a-z]{2}(?:-[a-z]{2,4})?)\.(?=[^/]+\.)/;
const PARAMETER = /(?<=[?&])(?:lang|language|locale|hl)=([\w-]+)(?:&|$)/;

let english: Intl.DisplayNames | undefined;
let codesByName: Map<string, string> | undefined;
const knownCodes = new Map<string, boolean>();

export const baseOf = (tag: string): string => tag.split('-', 1)[0]!;

function nameOf(code: string): string | undefined {
  return (english ??= new Intl.DisplayNames('en', { type: 'language', fallback: 'none' })).of(code);
}

/** The language tag that `zh_CN`, `jp` or `spanish` stands for, if any. */
export function languageTag(name: string): string | undefined {
  const plain = name.toLowerCase().replaceAll('_', '-');
  if (Object.hasOwn(ALIASES, plain)) return ALIASES[plain];
  codesByName ??= new Map(Object.keys(LANGUAGES).map((code) => [nameOf(code)!.toLowerCase(), code]));
  const code = TAG.exec(plain)?.[1];
  if (!code) return codesByName.get(plain);
  if (!knownCodes.has(code)) knownCodes.set(code, nameOf(code) !== undefined);
  return knownCodes.get(code) ? plain : undefined;
}

/** The ways to read a name as a stem and a language: `faq-pt-br` may end in `pt-br` or in `br`. */
function suffixesOf(name: string): { stem: string; tag: string }[] {
  const [regional, plain] = [REGIONAL_SUFFIX, SUFFIX].map((pattern) => {
    const [, stem = '', suffix = ''] = pattern.exec(name) ?? [];
    const tag = stem && languageTag(suffix);
    return tag ? [{ stem, tag }] : [];
  });
  // `how-to-es` is not in the Tongan of Spain.
  return [...regional!.filter(({ tag }) => Object.hasOwn(LANGUAGES, baseOf(tag))), ...plain!];
}

/** Docusaurus keeps the translations of each plugin's folder under a name of their own. */
function docusaurusOriginal(rest: string): string | undefined {
  const [whole, plugin, id, version] = DOCUSAURUS.exec(rest) ?? [];
  if (!whole) return undefined;
  const folder = version?.startsWith('version-')
    ? `${id ? `${id}_` : ''}versioned_docs/${version}`
    : (id ?? (plugin === 'pages' ? 'src/pages' : plugin));
  return `${folder}/${rest.slice(whole.length)}`;
}

/** The marks in a folder's address, which ends with a slash. */
function folderMarks(folder: string): LanguageMark[] {
  const marks: LanguageMark[] = [];
  const [host, scheme, subdomain = ''] = SUBDOMAIN.exec(folder) ?? [];
  const hostTag = languageTag(subdomain);
  if (host && hostTag) {
    const rest = folder.slice(host.length);
    const unmarked = [`${scheme}${rest}`, `${scheme}www.${rest}`];
    marks.push({
      tag: hostTag,
      edition: host + rest.split('/', 1)[0],
      site: rest.split('/', 1)[0]!,
      unmarked,
    });
  }
  for (const { 1: name = '', index } of folder.matchAll(/(?<=[^/]\/|^\/)([^/]+)(?=\/)/g)) {
    const [before, rest] = [folder.slice(0, index), folder.slice(index + name.length + 1)];
    const edition = before + name;
    const tag = languageTag(name);
    if (tag) {
      const site = before.replace(CONTAINER, '');
      const original = docusaurusOriginal(rest);
      const places = original ? [original] : site === before ? [rest] : [rest, `docs/${rest}`];
      marks.push({ tag, edition, site, unmarked: places.map((place) => site + place) });
    } else {
      for (const { stem, tag } of suffixesOf(name)) {
        const site = `${before}${stem}/`;
        marks.push({ tag, edition: `${edition} ${tag}`, site, unmarked: [site + rest] });
      }
    }
  }
  return marks;
}

/** Gives a function that finds the marks in an address. It reads each folder once. */
export function languageMarks(): (address: string, source: string) => LanguageMark[] {
  const folders = new Map<string, LanguageMark[]>();
  return (address, source) => {
    const query = address.indexOf('?');
    const cut = address.lastIndexOf('/', query < 0 ? Infinity : query) + 1;
    const [folder, file] = [address.slice(0, cut), address.slice(cut)];
    if (!folders.has(folder)) folders.set(folder, folderMarks(folder));
    const marks = folders
      .get(folder)!
      .map((mark) => ({ ...mark, unmarked: mark.unmarked.map((place) => place + file) }));
    const own = (tag: string, unmarked: string) =>
      marks.push({ tag, edition: `${source}\n${tag}`, site: source, unmarked: [folder + unmarked] });
    const dot = file.lastIndexOf('.');
    for (const { stem, tag } of dot > 0 ? suffixesOf(file.slice(0, dot)) : []) {
      own(tag, stem + file.slice(dot));
    }
    const asked = query < 0 ? undefined : languageTag(PARAMETER.exec(file)?.[1] ?? '');
    if (asked) own(asked, file.replace(PARAMETER, '').replace(/[?&]$/, ''));
    return marks;
  };
}
