export interface FrontMatter {
  title?: string;
  url?: string;
  description?: string;
  body: string;
}

const FENCED =
  /^\n*(?:---[ \t]*\n((?:.*\n){0,500}?)(?:---|\.\.\.)|\+\+\+[ \t]*\n((?:.*\n){0,500}?)\+\+\+)[ \t]*(?:\n|$)/;
const URL_KEYS = ['url', 'canonical_url', 'canonical', 'source_url', 'permalink'];

/** Splits off YAML or TOML front matter. Prose between two rules at the top of a file is not that. */
export async function splitFrontMatter(text: string): Promise<FrontMatter> {
  const match = FENCED.exec(text);
  const source = match?.[1] ?? match?.[2] ?? '';
  const fields = match && ((match[1] ? await yamlFields(source) : undefined) ?? lineFields(source));
  if (!fields) return { body: text };
  const field = (name: string): string | undefined => {
    const value: unknown = Object.entries(fields).find(([key]) => key.toLowerCase() === name)?.[1];
    return typeof value === 'string' && value.trim() ? value.trim() : undefined;
  };
  const slug = field('slug');
  return {
    title: field('title'),
    url: URL_KEYS.map(field).find(Boolean) ?? (slug?.startsWith('/') ? slug : undefined),
    description: field('description'),
    body: text.slice(match[0].length),
  };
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
