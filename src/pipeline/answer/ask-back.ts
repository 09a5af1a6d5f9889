const LABEL = String.raw`[*_\x60"]{0,3}ASK\\?[_ ]BACK[*_\x60]{0,3} ?[:：][*_\x60]{0,3}\s*`;
const LEADING = new RegExp(String.raw`^(?:\x60{3}\w*\n|[>#] )?${LABEL}`, 'i');
const ANYWHERE = new RegExp(LABEL);
const ITEM = /^ {0,3}(?:[-*•]|\d[.)]) +(\S.*)$/;

const LONGEST = 600;
const BUTTONS = { fewest: 2, most: 5, longest: 40 };

/**
 * The question that a writer's reply puts to the member, if that is what the reply is. Some models say a sentence
 * first, so the label also counts later in a reply that cites nothing.
 */
export function askBackIn(reply: string, cites: boolean): string | undefined {
  const found = LEADING.exec(reply) ?? (cites ? null : ANYWHERE.exec(reply));
  if (!found) return undefined;
  const question = reply.slice(found.index + found[0].length).replace(/\n```$/, '');
  return question.slice(0, LONGEST).toWellFormed().trim();
}

/** For an answer that ends in a question to the member, which it may keep. */
export const withoutAskBackLabel = (reply: string): string => reply.replace(ANYWHERE, '');

/** The items of the question's list, if they are few and short enough for buttons. */
export function choicesIn(text: string): string[] {
  const items = text.split('\n').flatMap(
    (line) =>
      ITEM.exec(line)?.[1]
        ?.replace(/\*\*|`/g, '')
        .trim() ?? [],
  );
  const fit = items.every((item) => item && item.length <= BUTTONS.longest);
  return fit && items.length >= BUTTONS.fewest && items.length <= BUTTONS.most ? items : [];
}
