import { button, tokenOf } from '../../button-data.js';
import type { Place } from '../../update.js';
import type { BotServices } from '../services.js';
import { brief } from '../wording.js';
import type { Held, Panel, Placeable } from './placeable.js';

/** The first value of a button's data. */
export const STEPS = { list: 0, choose: 1, leave: 2, inPrivate: 3 } as const;
export const EVERYONE = 0;

const [PER_ROW, PER_PAGE] = [2, 20];

/** A name may be too long for a button's data, and its position changes as spaces are made. */
export const numberOf = (space: string): number => 1 + tokenOf(space);

/** A group is never told the names of other spaces. */
const namedAt = ({ assistant }: BotServices, place: Place): string[] =>
  place.chat > 0 ? assistant.spaces.names() : assistant.supportChats.shownAt(place);

export interface Showing<Subject> {
  of: Placeable<Subject>;
  /** Of the note. */
  id: string;
  held: Held<Subject>;
  place: Place;
}

/** Asks who is to see it. */
export function choicePanel<Subject>(
  bot: BotServices,
  { of, id, held, place }: Showing<Subject>,
  page = 0,
): Panel {
  const { texts } = bot;
  const step = (text: string, ...values: number[]) => button(text, of.button, id, ...values);
  const names = namedAt(bot, place);
  const shown = names.slice(page * PER_PAGE, (page + 1) * PER_PAGE);
  const choices = shown.map((name) => step(name, STEPS.choose, numberOf(name)));
  const rows = choices.flatMap((_, at) => (at % PER_ROW === 0 ? [choices.slice(at, at + PER_ROW)] : []));
  const nextPage = (page + 1) * PER_PAGE < names.length ? page + 1 : 0;
  return {
    text: texts.say('audienceAsk', { name: brief(of.nameOf(held.subject)) }),
    buttons: [
      ...rows,
      ...(nextPage !== page ? [[step(texts.say('audienceMore'), STEPS.list, nextPage)]] : []),
      ...(place.chat < 0 ? [[step(texts.say('audienceOther'), STEPS.inPrivate)]] : []),
      [
        step(texts.say('audienceEveryone'), STEPS.choose, EVERYONE),
        step(texts.say(held.isPlaced ? 'audienceLeave' : 'sourceCancel'), STEPS.leave),
      ],
    ],
  };
}

/** Confirms it, and on a bot with spaces says who sees it. */
export async function confirmationPanel<Subject>(
  bot: BotServices,
  { of, id, held, place }: Showing<Subject>,
): Promise<Panel> {
  const { texts, assistant } = bot;
  const placed = await of.describe(bot, held.subject);
  if (!placed) return { text: texts.say('audienceGone'), buttons: [] };
  if (assistant.spaces.names().length === 0) return placed;
  const { spaces } = placed;
  const isNamed = spaces.every((space) => namedAt(bot, place).includes(space));
  const who = spaces.length === 0 ? 'seenByAll' : isNamed ? 'seenBy' : 'seenByOthers';
  return {
    text: `${placed.text}\n${texts.say(who, { spaces: isNamed ? spaces.join(', ') : '' })}`,
    buttons: [[button(texts.say('audienceChange'), of.button, id, STEPS.list, 0)], ...placed.buttons],
  };
}
