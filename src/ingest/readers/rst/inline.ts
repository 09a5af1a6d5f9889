import type { Surroundings } from '../links/surroundings.js';

/** Link targets and substitutions that the document defines, by name in lower case. */
export type Definitions = ReadonlyMap<string, string>;

const TOKEN =
  /``(?<literal>(?:[^`]|`(?!`)){1,1000}`?)``|(?::(?<role>[\w:+-]{1,40}):)?`(?<text>[^`]{1,1000})`(?<link>_{0,2})|\|(?<substitution>[^|\s][^|]{0,80})\|_{0,2}|\[(?<note>[#*]?[\w-]{0,40})\]_|(?<![\w-])(?<name>[a-z\d][a-z\d-]{0,60})_(?!\w)|\\ /gi;
const PROSE_ROLES = new Set([
  'ref',
  'term',
  'abbr',
  'guilabel',
  'menuselection',
  'dfn',
  'emphasis',
  'strong',
  'title-reference',
  'sub',
  'sup',
]);

/** reStructuredText's inline markup as Markdown. Emphasis is the same in both. */
export function inlineMarkdown(source: string, definitions: Definitions, around: Surroundings): string {
  let result = '';
  let end = 0;
  for (const match of source.matchAll(TOKEN)) {
    result += source.slice(end, match.index) + replacement(match, definitions, around);
    end = match.index + match[0].length;
  }
  return result + source.slice(end);
}

function replacement(match: RegExpExecArray, definitions: Definitions, around: Surroundings): string {
  const { literal, role, text, link, substitution, note, name } = match.groups!;
  const linked = (label: string, url = ''): string => {
    const address = url.endsWith('_') && !url.includes('/') ? undefined : around.link(url);
    return address ? `[${label}](${address})` : label;
  };
  if (literal) return literal.includes('`') ? `\`\` ${literal} \`\`` : `\`${literal}\``;
  if (substitution) return definitions.get(`|${substitution.toLowerCase()}|`) ?? match[0];
  if (note !== undefined) return `[${note}]`;
  if (name) {
    return definitions.has(name.toLowerCase()) ? linked(name, definitions.get(name.toLowerCase())) : match[0];
  }
  if (!text) return '';

  const [, shown, target] = /^([^<]*)(?<!\S)<([^<>]+)>$/.exec(text) ?? [];
  const label = (shown?.trim() || target || text).replace(/\s+/g, ' ');
  if (link) return linked(label, target?.replace(/\s/g, '') ?? definitions.get(label.toLowerCase()));
  if (role === 'doc' || role === 'download') return linked(label, target ?? text);
  if (role === 'del' || role === 'strike') return `~~${label}~~`;
  if (role === 'pep' || role === 'rfc') return `${role.toUpperCase()} ${label}`;
  if (role && PROSE_ROLES.has(role)) return label;
  return `\`${role ? (shown?.trim() || text).replace(/^[~!]/, '') : text}\``;
}
