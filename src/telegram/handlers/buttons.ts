import { Composer } from 'telegraf';
import type { TextName } from '../texts.js';
import { answer } from './answers.js';
import { warnIfUnshared } from './confirmation.js';
import { onIntent, type BotContext, type ContextFor } from './context.js';
import type { Pressed } from './intent.js';
import type { SentAnswer } from './services.js';
import { escalate, offerAfterDownvote } from './support/escalation.js';
import { keepReply } from './support/keeping.js';
import { undo } from './support/relay.js';
import { closeTicket, showTicket } from './support/tickets.js';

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
action('undo', async (ctx, id) => toast(ctx, await undo(ctx.bot, ctx.intent, id)));
action('close', async (ctx, id) => toast(ctx, await closeTicket(ctx.bot, id, ctx.intent.press.from.id)));
action('ticket', async (ctx, id) => toast(ctx, await showTicket(ctx.bot, id, ctx.intent.press.from.id)));
action('confirm', async (ctx, id) => {
  if (!ctx.bot.chats.isAdmin(ctx.intent.press.from.id)) return toast(ctx, 'adminsOnly');
  const kept = await ctx.bot.assistant.keep(id);
  await toast(ctx, kept ? 'kept' : 'buttonExpired');
  if (kept) await warnIfUnshared(ctx.bot, ctx.intent.message);
});
action('forget', async (ctx, id) => {
  if (!ctx.bot.chats.isAdmin(ctx.intent.press.from.id)) return toast(ctx, 'adminsOnly');
  const forgotten = await ctx.bot.assistant.forget(id);
  await toast(ctx, forgotten ? 'forgotten' : 'buttonExpired', { question: forgotten?.question ?? '' });
  if (forgotten) await warnIfUnshared(ctx.bot, ctx.intent.message);
});
action('up', (ctx, id) => vote(ctx, id, true));
action('down', (ctx, id) => vote(ctx, id, false));
buttons.use(onIntent('press', (ctx) => toast(ctx, 'buttonExpired')));

async function toast(
  { bot, intent }: ContextFor<'press'>,
  name: TextName,
  values?: Record<string, string>,
): Promise<void> {
  await bot.api.call('answerCallbackQuery', {
    callback_query_id: intent.press.id,
    text: bot.textsFor('', intent.press.from.language_code).say(name, values).slice(0, 200).toWellFormed(),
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
  // In a group, one fresh answer serves everyone who votes the same message down.
  const freshId = bot.idOf(id, 'afresh');
  const afresh = effect === 'unlinked' || (effect === 'disputed' && !(await bot.answers.get(freshId)));
  await toast(ctx, effect === 'repeated' ? 'voteRepeated' : afresh ? 'voteUnlinked' : 'voteCounted');
  if (up || effect === 'repeated') return;
  if (!afresh) return offerAfterDownvote(bot, intent, id);
  if (!(await bot.withinLimits(intent.message, voter))) return;
  const { question, matched, place, askers, conversation, attached } = sentAnswer;
  await answer(bot, {
    id: freshId,
    text: question.text,
    history: [],
    attached,
    wantsHuman: true,
    languageCode: intent.press.from.language_code,
    place,
    ...(askers.includes(voter) ? { askers, conversation } : { askers: [voter, ...askers] }),
    withoutCurated: effect === 'disputed' ? [(matched ?? question).text] : undefined,
  });
}
