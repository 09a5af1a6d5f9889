import { toMarkdown } from '../sending/markdown.js';
import { Strikethrough } from '../strikethrough.js';
import { entitiesOf, isOurUsername, textOf, type Entity, type Me, type Message } from '../update.js';

/** A message's text without /ask and the bot's name. Code and struck words get their marks back, and a link its address. */
export function questionIn(message: Message, me: Me): { text: string; mentioned: boolean } {
  return markedUp(textOf(message), entitiesOf(message), me);
}

/** A message's text as Markdown that shows the same words, code, links and strikethrough. */
export const markdownOf = (message: Message): string => toMarkdown(textOf(message), entitiesOf(message));

/** The part of another message that a reply singles out. */
export const quoteIn = ({ quote }: Message, me: Me): string | undefined =>
  quote && markedUp(quote.text, quote.entities ?? [], me).text;

/** Whether it names someone other than the bot. */
export const mentionsOthers = (message: Message, me: Me): boolean =>
  entitiesOf(message).some(
    (entity) => /mention$/.test(entity.type) && !isOurName(textOf(message), entity, me),
  );

const isOurName = (text: string, { type, offset, length, user }: Entity, me: Me): boolean =>
  type === 'mention' ? isOurUsername(text.slice(offset + 1, offset + length), me) : user?.id === me.id;

function markedUp(typed: string, entities: readonly Entity[], me: Me): { text: string; mentioned: boolean } {
  const struck = new Strikethrough(typed, entities);
  let [text, done, mentioned] = ['', 0, false];
  for (const entity of entities.toSorted((a, b) => a.offset - b.offset)) {
    const { type, offset, length, url } = entity;
    if (offset < done || type === 'strikethrough') continue;
    const [before, inside] = [struck.slice(done, offset), struck.slice(offset, offset + length)];
    if (isOurName(typed, entity, me)) {
      text += before.replace(/(?<! ) +$/, '');
      mentioned = true;
    } else if (type !== 'text_link' && struck.touches(offset, offset + length)) continue;
    else if (type === 'code' && !/[`\n]/.test(inside)) text += `${before}\`${inside}\``;
    else if (type === 'code' || type === 'pre') text += `${before}\`\`\`\n${inside}\n\`\`\``;
    else if (type === 'text_link' && url && !url.includes(inside)) text += `${before}${inside} (${url})`;
    else if (type === 'text_link' && url) text += before + url;
    else continue;
    done = offset + length;
  }
  text += struck.slice(done);
  return { text: text.replace(/^(\/ask(@\w+)?\b)?[\s,:]*/i, '').trim(), mentioned };
}
