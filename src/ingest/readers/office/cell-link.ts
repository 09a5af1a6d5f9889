import { safeInMarkdown } from '../links/address.js';

/** A cell's text as a link, to the target that it was given or that its HYPERLINK formula names. */
export function linkedCell(text: string, target: string | undefined, formula = ''): string {
  const [, address, label] =
    /^(?:of:=)?HYPERLINK\( *"([^"]+)" *(?:[,;] *"([^"]*)" *\)|[,;)])/i.exec(formula) ?? [];
  const url = safeInMarkdown(target ?? address ?? '');
  const words = label || text || (address ?? '');
  if (
    !words ||
    !/^(?:https?|mailto|tel):/i.test(url) ||
    [words, `${words}/`, `mailto:${words}`].includes(url)
  ) {
    return words;
  }
  return words.includes('\n') ? `${words}\n${url}` : `[${words}](${url})`;
}
