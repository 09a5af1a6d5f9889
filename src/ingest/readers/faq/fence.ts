/** Data copied out of a chat or a web page often comes inside its Markdown fence. Lines keep their numbers. */
export function withoutFence(text: string): string {
  const opening = /^\s*```\w*(?=\n)/.exec(text)?.[0];
  const end = text.trimEnd();
  return opening && end.endsWith('\n```') ? end.slice(opening.length, -3) : text;
}
