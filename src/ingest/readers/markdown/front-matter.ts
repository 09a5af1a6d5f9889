import type { Naming } from '../links/address.js';

export interface FrontMatter extends Naming {
  title?: string;
  description?: string;
  draft?: boolean;
  noindex?: boolean;
  /** GitBook and Mintlify keep such a page out of search. Hugo's themes only keep it out of the menu. */
  hidden?: boolean;
  /** The fields that are text, by their names in lower case. */
  values: ReadonlyMap<string, string>;
  /** As Markdown: what a generator puts on the page from other fields. */
  shown?: string;
  body: string;
}

const FENCED =
  /^\n*(?:---[ \t]*\n((?:.*\n){0,500}?)(?:---|\.\.\.)|\+\+\+[ \t]*\n((?:.*\n){0,500}?)\+\+\+)[ \t]*(?:\n|$)/;
const URL_KEYS = ['url', 'canonical_url', 'canonical', 'source_url', 'permalink'];
/** As a field of its own, or as a `meta` element for the page's head. */
const ROBOTS = /\brobots["']?(?: *[:=]|,?\s{1,20}content:)[^\n]{0,40}\bnoindex/i;

/** Material for MkDocs keeps such a page out of search, and Hugo makes no page of it. */
const UNLISTED = /^search:\n(?: .*\n){0,5}? +exclude: *true|^[ \t]*render *[:=] *["']?never/m;
const JSON_FENCED = /^\{\n(?:[ \t].*\n){1,500}\}[ \t]*\n/;

/** Splits off YAML, TOML or Hugo's JSON front matter. Prose between two rules at the top of a file is not that. */
export async function splitFrontMatter(text: string): Promise<FrontMatter> {
  const fenced = FENCED.exec(text);
  const match = fenced ?? (/^\{\n[^{}]*"(?:title|draft)":/.test(text) ? JSON_FENCED.exec(text) : null);
  const source = fenced ? (fenced[1] ?? fenced[2] ?? '') : (match?.[0] ?? '');
  const fields =
    match && ((source && !match[2] ? await yamlFields(source) : undefined) ?? lineFields(source));
  const values = new Map<string, string>();
  if (!fields) return { values, body: text };
  for (const [key, value] of Object.entries(fields)) {
    if (typeof value === 'string' && value.trim()) values.set(key.toLowerCase(), value.trim());
  }
  const first = (...names: string[]) => names.map((name) => values.get(name)).find(Boolean);
  const isOn = (name: string) => /^(?:true|yes|on)\s*(?:#|$)/i.test(values.get(name) ?? '');
  const isOff = (name: string) => /^(?:false|no|off)\s*(?:#|$)/i.test(values.get(name) ?? '');
  return {
    title: first('title'),
    url: first(...URL_KEYS),
    slug: first('slug'),
    id: first('id'),
    docusaurus: first('sidebar_position', 'sidebar_label') !== undefined,
    description: first('description'),
    draft: ['draft', 'private'].some(isOn) || ['published', 'publish'].some(isOff),
    noindex: ['noindex', 'unlisted'].some(isOn) || ROBOTS.test(source) || UNLISTED.test(source),
    hidden: isOn('hidden'),
    values,
    shown: shownFields({ ...fields }),
    body: text.slice(match[0].length),
  };
}

export const isDraft = (path: string, { draft }: FrontMatter): boolean =>
  draft === true || /(?:^|\/)_drafts\//.test(path);

/** The banner and the features of a VitePress or Starlight home page, and the endpoint of a Mintlify page. */
function shownFields({ hero, features, api, openapi }: Record<string, unknown>): string {
  const textOf = (part: unknown, ...names: string[]): string =>
    names
      .map((name) => Reflect.get(Object(part) as object, name) as unknown)
      .filter((value) => value && typeof value === 'string')
      .join(': ');
  const endpoint = [api, openapi].find((value) => typeof value === 'string' && /\b[A-Z]{3,7} \S/.test(value));
  return [
    textOf(hero, 'name', 'title', 'text'),
    textOf(hero, 'tagline'),
    ...(Array.isArray(features) ? features.map((feature) => textOf(feature, 'title', 'details')) : []),
    typeof endpoint === 'string' ? `\`${endpoint}\`` : '',
  ]
    .filter(Boolean)
    .join('\n\n');
}

async function yamlFields(source: string): Promise<object | undefined> {
  const { parse } = await import('yaml');
  try {
    const value: unknown = parse(source, { schema: 'failsafe', logLevel: 'error', uniqueKeys: false });
    return typeof value === 'object' && value !== null && !Array.isArray(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** TOML, and YAML that people get wrong, such as an unquoted title with a colon in it. */
function lineFields(source: string): object | undefined {
  if (source.trim() && !/^\s*[\w-]+ *[:=]/.test(source)) return undefined;
  const pairs = [...source.matchAll(/^([\w-]+) *[:=](.*)$/gm)].reverse();
  return Object.fromEntries(
    pairs.map(([, key = '', value = '']) => [key, value.trim().replace(/^(["'])(.*)\1$/, '$2')]),
  );
}
