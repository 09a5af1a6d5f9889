import { sees } from '../../../knowledge/scope.js';
import { sameSpaces } from '../../../knowledge/spaces/names.js';
import { questionIn } from '../../reading/text.js';
import { repliedTo, type Message } from '../../update.js';
import { expiryOf } from '../audience/expiry.js';
import { confirmChange } from '../confirmation.js';
import type { BotServices } from '../services.js';
import { brief, labelled } from '../wording.js';

const FLAG_TEXTS = { changed: 'flagChanged', downvoted: 'flagDownvoted', masked: 'flagMasked' } as const;

/** `/taught`. */
export function listTaught(bot: BotServices, { message }: { message: Message }): string {
  const { assistant, texts, chats } = bot;
  const viewer = chats.viewerOf(message);
  const flags = new Map(assistant.flaggedAnswers().map(({ id, reasons }) => [id, reasons]));
  const entries = assistant
    .curatedAnswers()
    .filter(({ spaces }) => !viewer || sees(viewer, spaces))
    .map((taught) => {
      const { id, question, answer, spaces } = taught;
      const reasons = (flags.get(id) ?? []).filter((reason) => reason !== 'expired');
      const warnings = [
        ...reasons.map((reason) => texts.say(FLAG_TEXTS[reason])),
        expiryOf(bot, taught) ?? [],
      ].flat();
      return [labelled(`${id} ${brief(question)}`, spaces), `→ ${brief(answer)}`, ...warnings].join('\n');
    });
  return entries.join('\n\n') || texts.say('taughtNone');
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
