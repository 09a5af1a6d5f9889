import { checkBox, iconText } from '../icons.js';
import { COMMON_COMPONENT, componentText } from './components.js';
import type { InlineContext } from './context.js';
import type { Tag } from './tags.js';

const HTML_TAGS = new Set(
  `a abbr article aside audio b big blockquote button center cite code dd del details div dl dt em figcaption figure
   font h1 h2 h3 h4 h5 h6 i iframe ins kbd label li mark ol p picture s samp section small span strike strong sub summary
   sup table tbody td th thead tr tt u ul var video`.split(/\s+/),
);
const LINE_TAGS = /^(?:br|hr|p|div|li|tr|dd|dt|summary|figcaption|h\d)$/;
const MAX_OPEN = 20;

/** Collects inline text, and writes the HTML elements and components in it as Markdown. */
export class ElementWriter {
  readonly #context: InlineContext;
  readonly #clean: (markdown: string) => string;
  readonly #parts: string[] = [];
  /** Elements whose content is rewritten when they close, each with the part at which it starts. */
  readonly #open: { name: string; start: number; rewrite?: ((content: string) => string) | undefined }[] = [];

  constructor(context: InlineContext, clean: (markdown: string) => string) {
    this.#context = context;
    this.#clean = clean;
  }

  get text(): string {
    return this.#parts.join('');
  }

  write(text: string): this {
    this.#parts.push(text);
    return this;
  }

  /** False for what only looks like a tag, such as `<your-token>` or `List<String>`. */
  tag(tag: Tag): boolean {
    const { around, closed, jsx, partials, tabNames, inCell } = this.#context;
    const { name, attributes, closes, empty } = tag;
    const lower = name.toLowerCase();
    const isPaired = closed.has(name) || empty;
    const isComponent =
      /^[A-Z]/.test(name) &&
      isPaired &&
      (jsx || around.seenGenerator === 'VitePress' || COMMON_COMPONENT.test(name));
    const isVoid =
      /^(?:br|hr|wbr)$/.test(lower) ||
      (/^(?:img|source|a|input)$/.test(lower) && [...attributes.values()].some((value) => value !== 'true'));
    if (!isComponent && !isVoid && !(HTML_TAGS.has(lower) && isPaired)) return false;

    const rewrite = closes ? undefined : this.#rewriteOf(tag);
    if (closes) this.#close(name);
    else if (
      !empty &&
      (rewrite || this.#open.some((open) => open.name === name)) &&
      this.#open.length < MAX_OPEN
    ) {
      this.#open.push({ name, start: this.#parts.length, rewrite });
    }
    if (isComponent) {
      const isSilent = closes || rewrite || (lower === 'icon' && !inCell);
      if (!isSilent) this.write(partials.get(name) ?? this.#clean(componentText(tag, tabNames)));
    } else if (lower === 'img') {
      this.write(attributes.get('alt') || (inCell ? iconText(attributes.get('src') ?? '') : ''));
    } else if (lower === 'input') {
      if (attributes.get('type') !== 'checkbox') return false;
      this.write(checkBox(attributes.has('checked')));
    } else if (lower === 'i' && inCell) {
      this.write(
        attributes.get('aria-label') ??
          iconText(attributes.get('class') ?? attributes.get('className') ?? ''),
      );
    } else {
      this.write(/^t[dh]$/.test(lower) ? ' ' : LINE_TAGS.test(lower) ? '\n' : '');
    }
    return true;
  }

  #rewriteOf({ name, attributes, expressions }: Tag): ((content: string) => string) | undefined {
    const { around, from } = this.#context;
    const style = attributes.get('style') ?? expressions.get('style') ?? '';
    if (/^(?:del|s|strike)$/.test(name) || style.includes('line-through')) return (words) => `~~${words}~~`;
    if (/display: ?['"]?none/.test(style) || attributes.has('hidden')) return () => '';
    if (name === 'Badge' && !attributes.has('text')) return (words) => `(${words})`;
    if (name === 'sup') return (words) => (/^-?\d+$/.test(words) ? `^${words}` : words);
    const tip = name === 'Tooltip' && attributes.get('tip');
    if (tip) return (words) => `${words} (${tip})`;
    const target = /^(?:a|A|Link)$/.test(name) && (attributes.get('href') ?? attributes.get('to'));
    if (!target) return undefined;
    return (words) => {
      const address = around.link(target, from);
      return address && !words.includes('\n') ? `[${words}](${address.replaceAll(' ', '%20')})` : words;
    };
  }

  #close(name: string): void {
    const at = this.#open.findLastIndex((open) => open.name === name);
    if (at < 0) return;
    const { start, rewrite } = this.#open.splice(at)[0]!;
    const content = this.#parts.splice(start).join('');
    const words = content.trim();
    this.write(words && rewrite ? content.replace(words, () => rewrite(words)) : content);
  }
}
