/** On one line, for a list or a button. */
export const brief = (text: string, length = 200): string =>
  (text.length > length ? `${text.slice(0, length).toWellFormed()}…` : text).replace(/\s+/g, ' ');

/** An entry of a list, with its spaces if it is in any. */
export const labelled = (text: string, spaces: readonly string[] = []): string =>
  spaces.length > 0 ? `${text} [${spaces.join(', ')}]` : text;
