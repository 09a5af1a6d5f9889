import { bold, boxLabel } from './components.js';

/** A line that opens or closes an admonition or a tab. With `indents`, the content follows four columns deeper. */
export interface BoxLine {
  label: string;
  indents?: boolean;
  /** From here on, a line such as `== npm` names a tab. */
  opensTabs?: boolean;
  /** The indented lines that follow are for the generator. */
  hasOptions?: boolean;
}

const MKDOCS_BOX = /^(?:!!!|\?\?\?\+?) ?([a-z][\w-]*)((?: [\w-]+){0,12})(?: +["'](.*)["'])?$/i;
const MKDOCS_TAB = /^===[+!]{0,2} +["'](.+)["']$/;
const PLUGIN_TAB = /^(?:==|@tab(?::active)?) +(\S.*)$/;
const DOCSTRINGS = /^::: (\w+(?:\.\w+)+)$/;
const COLON_BOX =
  /^:{3,} ?(?:\{\.?([\w-]+)(?![\w-])[^{}]*\}|([a-z][\w-]*)(?![\w.-]))(?:\[(.*)\])?(\{[^{}]*\})?(.*)$/is;
const SLASH_BOX = /^\/{3,} ([a-z][\w-]*)(?: \| (.*))?$/;
const CALLOUT = /^((?:> ?){1,5})\[!([\w-]+)(?:\|[\w -]*)?\][+-]?(.*)$/;
/** Containers that show no name of their own. */
const UNLABELLED =
  /^(?:code-group|code-tabs|tabs|tab-set|v-pre|raw|html|caption|grid|div|center|columns?|steps)$/;

/** The boxes of MkDocs, Docusaurus, VitePress, MyST, Obsidian and GitHub. `line` has no indentation. */
export function boxLine(line: string, inTabs: boolean): BoxLine | undefined {
  if (!'!?=:/>@'.includes(line[0]!) || line.length > 500) return undefined;
  if (/^(?::{3,}|\/{3,})$/.test(line)) return { label: '' };

  const pluginTab = inTabs ? PLUGIN_TAB.exec(line)?.[1] : undefined;
  if (pluginTab) return { label: bold(pluginTab) };
  const documented = DOCSTRINGS.exec(line)?.[1];
  if (documented) return { label: `\`${documented}\``, hasOptions: true };

  const [, kind, words = '', title] = MKDOCS_BOX.exec(line) ?? [];
  if (kind) {
    return {
      label: boxLabel(kind, title ?? words.replace(/ inline(?: end)?| annotate/g, '').trim()),
      indents: true,
    };
  }
  const tab = MKDOCS_TAB.exec(line)?.[1];
  if (tab) return { label: bold(tab), indents: true };
  const [, quote, calloutKind = '', calloutTitle = ''] = CALLOUT.exec(line) ?? [];
  if (quote) return { label: quote + boxLabel(calloutKind, calloutTitle.trim()) };

  const [, braced, plain, bracketed, options = '', rest = ''] = COLON_BOX.exec(line) ?? [];
  const [, slashed, slashedTitle] = SLASH_BOX.exec(line) ?? [];
  const name = braced ?? plain ?? slashed;
  if (!name) return undefined;
  if (UNLABELLED.test(name)) return { label: '', opensTabs: name.endsWith('tabs') };
  const text = rest.replace(/:::$|\{open\}$/, '').trim();
  const named = bracketed ?? slashedTitle ?? /title="([^"]*)"/.exec(options)?.[1];
  // A box may hold its whole text on this line.
  if (named !== undefined || rest.endsWith(':::')) {
    return { label: `${boxLabel(name, named)} ${text}`.trim() };
  }
  return { label: boxLabel(name, text) };
}

/** The title of a code block, from what follows the language on its first line. */
export function codeTitle(info: string): string {
  if (!info.trim() || info.length > 500) return '';
  const named = /\b(?:title|filename|file|name|label|tab|caption)=(?:"([^"]*)"|'([^']*)'|([^\s{}]+))/.exec(
    info,
  );
  const bracketed = /(?<!=)\[([^[\]\p{L}]*\p{L}[^[\]]*)\]/u.exec(info);
  const bare = info
    .replace(
      /(?<![\w-])[\w-]+=(?:"[^"]*"|'[^']*'|\{[^{}]*\}|\[[^[\]]*\]|\S*)|\{[^{}]*\}|\[[^[\]]*\]|\/[^/ ]+\/(?= |$)/g,
      '',
    )
    .replace(/^[:,](?:no[-_])?(?:line-numbers|ignore|run)\S*|^,\S*|[^{}]{0,500}\}|^:/g, '')
    .replace(
      /(?<!\S)(?:showLineNumbers|linenums|lines|wrap|expandable|twoslash|live|noInline|npm2yarn|copy|nocopy)(?!\S)/g,
      '',
    );
  const title = named ? (named[1] ?? named[2] ?? named[3]!) : (bracketed?.[1] ?? bare);
  return /\p{L}/u.test(title) ? bold(title.trim().replace(/^"(.*)"$/, '$1')) : '';
}

/** Code without the comments that only tell a generator which lines to highlight. */
export const withoutHighlights = (code: string): string =>
  code
    .replace(/^[ \t]{0,80}(?:\/\/|#|<!--|\{?\/\*) highlight-(?:next-line|start|end)\b.*\n?/gm, '')
    .replace(/ ?(?:\/\/|#) \[!code (?:highlight|focus|hl)(?::\d+)?\]/g, '')
    .replace(/(\{\{[<%])\/\*|\*\/([>%]\}\})/g, '$1$2');
