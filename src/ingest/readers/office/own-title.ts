/** What programs write as the title when the author gave none. */
const DEFAULT_TITLE =
  /^\W*(?:untitled|anonymous\W*$|unspecified|unknown(?: title)?\W*$|no title|(?:title|none|null)\W*$|microsoft \w+ -|(?:word )?do[ck]ument ?\d*$|powerpoint|(?:pptxgenjs )?presentation ?\d*$|sheetjs|slide \d|about:|без имени)|\.(?:docx?|pdf|rtf|od[tps]|pptx?|xlsx?|txt|html?|md|tex|dvi|indd|qxd|p?s|tmp|cdr|ai)$/i;

/** The title in a file's properties, unless a program made it up. */
export function ownTitle(declared: unknown): string | undefined {
  const title = typeof declared === 'string' ? declared.trim() : '';
  return /\p{L}/u.test(title) && !DEFAULT_TITLE.test(title) ? title : undefined;
}
