import { sees } from '../../../knowledge/scope.js';
import { sameSpaces } from '../../../knowledge/spaces/names.js';
import { questionIn } from '../../reading/text.js';
import { repliedTo, type Message } from '../../update.js';
import { expiryOf } from '../audience/expiry.js';
import { confirmChange } from '../confirmation.js';
import type { BotServices } from '../services.js';
import { brief, labelled } from '../wording.js';

const FLAG_TEXTS = { changed: 'flagChanged', downvoted: 'flagDownvoted', masked: 'flagMasked' } as const;

const ON_A_PAGE = 10;

/** `/taught`, with the number of a page or with words to look for. */
export function listTaught(
  bot: BotServices,
  { message, argument }: { message: Message; argument: string },
): string {
  const { assistant, texts, chats } = bot;
  const viewer = chats.viewerOf(message);
  const visible = assistant.curatedAnswers().filter(({ spaces }) => !viewer || sees(viewer, spaces));
  if (visible.length === 0) return texts.say('taughtNone');
  const isPage = /^[1-9]\d*$/.test(argument) && (Number(argument) - 1) * ON_A_PAGE < visible.length;
  const [page, words] = isPage ? [Number(argument), []] : [1, argument.toLowerCase().match(/\S+/g) ?? []];
  const found = visible.filter(({ id, question, answer }) => {
    const text = `${question} ${answer}`.toLowerCase();
    return words.every((word) => word === id || text.includes(word));
  });
  const flags = new Map(assistant.flaggedAnswers().map(({ id, reasons }) => [id, reasons]));
  const entryOf = (taught: (typeof found)[number]) => {
    const { id, question, answer, spaces } = taught;
    const reasons = (flags.get(id) ?? []).filter((reason) => reason !== 'expired');
    const warnings = [
      ...reasons.map((reason) => texts.say(FLAG_TEXTS[reason])),
      expiryOf(bot, taught) ?? [],
    ].flat();
    return [labelled(`${id} ${brief(question)}`, spaces), `→ ${brief(answer)}`, ...warnings].join('\n');
  };
  if (found.length <= ON_A_PAGE) return found.map(entryOf).join('\n\n') || texts.say('taughtNoMatch');

  const [first, last] = [(page - 1) * ON_A_PAGE, Math.min(page * ON_A_PAGE, found.length)];
  const ordered = found.reverse().sort((a, b) => Number(flags.has(b.id)) - Number(flags.has(a.id)));
  const footer = [
    texts.say('taughtPage', { first: first + 1, last, count: found.length }),
    ...(words.length === 0 && last < found.length ? [texts.say('taughtNext', { page: page + 1 })] : []),
  ];
  return [...ordered.slice(first, last).map(entryOf), footer.join(' ')].join('\n\n');
}

/** `/forget`. A question names the answer that the chat would get. In private, it may name those of several spaces. */
export async function forgetCommand(
  bot: BotServices,
  { message, argument }: { message: Message; argument: string },
): Promise<string> {
  const { assistant, texts } = bot;
  const replied = argument ? undefined : repliedTo(message);
  const sentAnswer = replied && (await bot.answerFor(replied));
  const named =
    argument ||
    (sentAnswer?.matched ?? sentAnswer?.question)?.text ||
    (replied && questionIn(replied, bot.me).text);
  const viewer = bot.chats.viewerOf(message) ?? (sentAnswer && { spaces: sentAnswer.spaces ?? [] });
  const found = (named ? assistant.inbox.curatedNamed(named) : []).filter(
    ({ spaces }) => !viewer || sees(viewer, spaces),
  );
  const [first] = found;
  if (!named || !first) return texts.say('forgetUsage');
  if (!viewer && found.some(({ spaces }) => !sameSpaces(spaces, first.spaces))) {
    const lines = found.map(({ id, answer, spaces }) =>
      labelled(`/forget ${id} → ${brief(answer, 80)}`, spaces),
    );
    return [texts.say('forgetWhich'), ...lines].join('\n');
  }
  const forgotten = await assistant.forget(named, (viewer ?? first).spaces);
  return forgotten
    ? confirmChange(bot, 'forgotten', { question: brief(forgotten.question) })
    : texts.say('forgetUsage');
}
