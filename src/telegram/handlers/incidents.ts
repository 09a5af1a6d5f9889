import type { NoticedAnswer } from '../../assistant/incident-notice.js';
import { LONGEST_INCIDENT, type Incident } from '../../community/incidents/incidents.js';
import type { Repeating } from '../../platform/time.js';
import { button } from '../button-data.js';
import { markdownSpans, toMarkdown } from '../sending/markdown.js';
import { plain } from '../sending/spans.js';
import type { TextName } from '../texts.js';
import { entitiesOf, isPrivate, replyPlace, textOf, type Message } from '../update.js';
import type { SentAnswer } from './answer-notes.js';
import type { Panel } from './audience/placeable.js';
import { confirmChange } from './confirmation.js';
import type { BotServices } from './services.js';
import { labelled } from './wording.js';

/** `/incident TEXT`, `/incident off`, and `/incident` alone, which shows what is open. Gives the reply. */
export async function incidentCommand(
  bot: BotServices,
  { message, from, argument }: { message: Message; from: number; argument: string },
): Promise<string | Panel> {
  const { assistant, texts } = bot;
  const place = replyPlace(message);
  const home = assistant.supportChats.teachesInto(place);
  const [space, isOff] = [home?.[0], /^off[.!]?$/i.test(argument)];
  if (isOff && home && (await assistant.incidents.end(space))) return confirmChange(bot, 'incidentEnded', {});
  if (isOff || /^(?:on)?$/i.test(argument)) {
    const { incidents, supportChats } = assistant;
    return listed(
      bot,
      isPrivate(message) ? incidents.open() : incidents.visibleTo(supportChats.shownAt(place)),
    );
  }
  if (!home) return texts.say('incidentWhere');
  const text = toMarkdown(textOf(message), entitiesOf(message), from);
  if (text.length > LONGEST_INCIDENT) return texts.say('incidentTooLong', { limit: LONGEST_INCIDENT });
  const { endsAt } = await assistant.incidents.announce(text, space);
  const until = assistant.calendar.days.minuteOf(endsAt);
  return space
    ? confirmChange(bot, 'incidentOnInSpace', { until, space })
    : confirmChange(bot, 'incidentOn', { until });
}

function listed({ assistant, texts }: BotServices, incidents: Incident[]): string | Panel {
  if (incidents.length === 0) return texts.say('incidentNone');
  const entries = incidents.map(({ text, spaces, endsAt }, at) =>
    texts.say('incidentListed', {
      number: at + 1,
      text: labelled(text, spaces),
      until: assistant.calendar.days.minuteOf(endsAt),
    }),
  );
  return {
    text: entries.join('\n\n'),
    buttons: incidents.map(({ id }, at) => [
      button(`${texts.say('renewButton')} ${at + 1}`, 'incident-renew', id),
      button(`${texts.say('endButton')} ${at + 1}`, 'incident-end', id),
    ]),
  };
}

/** Gives the toast. */
export async function endIncident({ assistant: { incidents } }: BotServices, id: string): Promise<TextName> {
  const incident = incidents.open().find((one) => one.id === id);
  return incident && (await incidents.end(incident.spaces[0])) ? 'incidentEnded' : 'buttonExpired';
}

/** Notes who is being shown a notice, and where. */
export function expectAllClears(
  { assistant }: BotServices,
  { place, askers, question }: SentAnswer,
  { noticed }: NoticedAnswer,
  languageCode: string | undefined,
): void {
  for (const incident of noticed?.incidents ?? []) {
    const language = assistant.forms.languageOf(question.text, languageCode);
    assistant.expectAllClear(incident, String(askers.at(-1) ?? ''), { place, language });
  }
}

/** Replies to each question that got a notice, once its incident is over. */
export function deliverAllClears({ assistant, sender, texts }: BotServices): Repeating {
  return assistant.deliverAllClears(({ place, language, text }) =>
    sender.send(
      place,
      [plain(`${texts.in(language).say('incidentOver')}\n\n`), ...markdownSpans(text.replace(/^/gm, '> '))],
      { inTopicOnly: true },
    ),
  );
}
