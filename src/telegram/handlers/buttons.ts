import { Composer } from 'telegraf';
import type { TextName } from '../texts.js';
import { onIntent, type BotContext, type ContextFor } from './context.js';
import { escalate, keepReply } from './escalation.js';
import type { Intent } from './intent.js';
import { answer } from './questions.js';
import type { BotServices, SentAnswer } from './services.js';

type Pressed = Intent & { kind: 'press' };

export const isOurButton = ({ press }: Pressed): boolean => press.data?.startsWith('askonce:') ?? false;

/** A button's data comes from the client, so every claim in it is checked against what was stored. */
export const buttons = new Composer<BotContext>();

const action = (name: string, handler: (ctx: ContextFor<'press'>, id: string) => Promise<void>) =>
  buttons.action(new RegExp(`^askonce:${name}:([^:]*)`), (ctx, next) =>
    onIntent('press', (pressed) => handler(pressed, ctx.match[1]!))(ctx, next),
  );

action('keep', async (ctx, id) => toast(ctx, await keepReply(ctx.bot, ctx.intent, id)));
action('human', async (ctx, id) => {
  const sentAnswer = await answerUnder(ctx, id);
  await toast(ctx, sentAnswer ? await escalate(ctx.bot, ctx.intent, id, sentAnswer) : 'buttonExpired');
});
action('up', (ctx, id) => vote(ctx, id, true));
action('down', (ctx, id) => vote(ctx, id, false));
buttons.use(onIntent('press', (ctx) => toast(ctx, 'buttonExpired')));

async function toast({ bot, intent }: ContextFor<'press'>, name: TextName): Promise<void> {
  await bot.api.call('answerCallbackQuery', {
    callback_query_id: intent.press.id,
    text: bot.texts.say(name).slice(0, 200),
  });
}

/** The answer that the button belongs to, provided that it was given in this chat. */
async function answerUnder(
  { bot, intent }: ContextFor<'press'>,
  id: string,
): Promise<SentAnswer | undefined> {
  const sentAnswer = await bot.answers.get(id);
  return sentAnswer && bot.chats.current(sentAnswer.place.chat) === bot.chats.current(intent.message.chat.id)
    ? sentAnswer
    : undefined;
}

async function vote(ctx: ContextFor<'press'>, id: string, up: boolean): Promise<void> {
  const { bot, intent } = ctx;
  const sentAnswer = await answerUnder(ctx, id);
  if (!sentAnswer) return toast(ctx, 'buttonExpired');
  const voter = intent.press.from.id;
  const effect = await bot.assistant.vote(
    { ...sentAnswer, id },
    { id: String(voter), asked: sentAnswer.askers.includes(voter) },
    up,
  );
  await toast(
    ctx,
    effect === 'repeated' ? 'voteRepeated' : effect === 'unlinked' ? 'voteUnlinked' : 'voteCounted',
  );
  if (effect === 'unlinked' && (await bot.withinLimits(intent.message, voter))) {
    await answerAfresh(bot, id, sentAnswer);
  }
}

function answerAfresh(
  bot: BotServices,
  id: string,
  { question, place, askers, conversation }: SentAnswer,
): Promise<void> {
  return answer(bot, {
    id: bot.idOf(id, 'afresh'),
    text: question.text,
    history: [],
    place,
    askers,
    conversation,
  });
}
