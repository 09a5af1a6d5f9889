import { buttonOf, type ButtonName } from '../button-data.js';
import type { TextName } from '../texts.js';
import { pressAccessButton } from './access/buttons.js';
import { DOWNVOTES, isWithin, type SentAnswer } from './answer-notes.js';
import { answer } from './answers.js';
import { pressAudienceButton } from './audience/index.js';
import { lessons } from './audience/lessons.js';
import type { Placeable } from './audience/placeable.js';
import { showToast, warnIfUnshared } from './confirmation.js';
import { onIntent, type ContextFor } from './context.js';
import { choose } from './conversation/choices.js';
import { pressGapButton } from './gaps.js';
import { proposedSources } from './sources/adding.js';
import { endIncident } from './incidents.js';
import { decideOnSource } from './sources/index.js';
import { uploadedFiles } from './sources/uploads.js';
import { pressSpaceButton } from './spaces/buttons.js';
import { chooseProduct } from './spaces/choosing.js';
import { closeTicket } from './support/closing.js';
import { escalate, offerAfterDownvote } from './support/escalation.js';
import { pressExpiryButton } from './audience/expiry.js';
import { keepReply } from './support/keeping.js';
import { showTicket } from './support/tickets.js';
import { undo } from './support/undo.js';

/** It checks every claim in the data against what was stored, and shows one toast. */
type Handler = (ctx: ContextFor<'press'>, id: string, more: string[]) => Promise<void>;

const forAdmins =
  (handler: Handler): Handler =>
  (ctx, ...data) =>
    ctx.bot.chats.isAdmin(ctx.intent.press.from.id) ? handler(ctx, ...data) : toast(ctx, 'adminsOnly');

const forAudienceOf = <Subject>(of: Placeable<Subject>): Handler =>
  forAdmins(({ bot, intent }, id, more) => pressAudienceButton(bot, of, intent, [id, ...more]));

const handlers: Record<ButtonName, Handler> = {
  up: (ctx, id) => vote(ctx, id, true),
  down: (ctx, id) => vote(ctx, id, false),
  async human(ctx, id) {
    const found = await answerUnder(ctx, id);
    await toast(ctx, typeof found === 'string' ? found : await escalate(ctx.bot, ctx.intent, id, found));
  },
  async choice(ctx, id, [at]) {
    const say = (name?: TextName) => (name ? toast(ctx, name) : showToast(ctx.bot, ctx.intent.press, ''));
    const found = await answerUnder(ctx, id);
    await (typeof found === 'string'
      ? say(found)
      : choose(ctx.bot, ctx.intent, [id, Number(at)], found, say));
  },
  keep: async (ctx, id) => toast(ctx, await keepReply(ctx.bot, ctx.intent, id)),
  undo: async (ctx, id) => toast(ctx, await undo(ctx.bot, ctx.intent, id)),
  close: async (ctx, id) => toast(ctx, await closeTicket(ctx.bot, id, ctx.intent.press.from.id)),
  ticket: async (ctx, id) => toast(ctx, await showTicket(ctx.bot, id, ctx.intent.press.from.id)),
  confirm: forAdmins(async (ctx, id) => {
    const kept = await ctx.bot.assistant.keep(id);
    await toast(ctx, kept ? 'kept' : 'buttonExpired');
    if (kept) await warnIfUnshared(ctx.bot, ctx.intent.message);
  }),
  forget: forAdmins(async (ctx, id) => {
    const forgotten = await ctx.bot.assistant.forget(id);
    await toast(ctx, forgotten ? 'forgotten' : 'buttonExpired', { question: forgotten?.question ?? '' });
    if (forgotten) await warnIfUnshared(ctx.bot, ctx.intent.message);
  }),
  expiry: forAdmins(({ bot, intent }, id, more) => pressExpiryButton(bot, intent, id, more)),
  'teach-for': forAudienceOf(lessons),
  'upload-for': forAudienceOf(uploadedFiles),
  'source-for': forAudienceOf(proposedSources),
  'incident-renew': forAdmins(async (ctx, id) =>
    toast(ctx, (await ctx.bot.assistant.incidents.renew(id)) ? 'incidentRenewed' : 'buttonExpired'),
  ),
  'incident-end': forAdmins(async (ctx, id) => toast(ctx, await endIncident(ctx.bot, id))),
  trust: forAdmins(async (ctx, id) => {
    await ctx.bot.assistant.falseHelpers.trust(id);
    await toast(ctx, 'helperTrusted');
  }),
  'gap-answer': ({ bot, intent }, id) => pressGapButton(bot, intent, id, 'answer'),
  'gap-dismiss': ({ bot, intent }, id) => pressGapButton(bot, intent, id, 'dismiss'),
  'source-add': (ctx, id) => decideOnSource(ctx, id, true),
  'source-cancel': (ctx, id) => decideOnSource(ctx, id, false),
  product: ({ bot, intent }, id, more) => chooseProduct(bot, intent, id, more),
  space: forAdmins(({ bot, intent }, action, values) => pressSpaceButton(bot, intent, action, values)),
  access: ({ bot, intent }, action, ids) => pressAccessButton(bot, intent, action, ids),
};

export const buttons = onIntent('press', (ctx) => {
  const pressed = buttonOf(ctx.intent.press);
  return pressed?.id && Object.hasOwn(handlers, pressed.name)
    ? handlers[pressed.name as ButtonName](ctx, pressed.id, pressed.more)
    : toast(ctx, 'buttonExpired');
});

/** In the language of whoever pressed. */
function toast(
  { bot, intent }: ContextFor<'press'>,
  name: TextName,
  values?: Record<string, string>,
): Promise<void> {
  return showToast(bot, intent.press, bot.textsFor('', intent.press.from.language_code).say(name, values));
}

/**
 * The answer that the button belongs to, provided that it was given in this chat. It may repeat what a space holds, so
 * it is gone where that space has been lost. In its place comes the text that says so.
 */
async function answerUnder({ bot, intent }: ContextFor<'press'>, id: string): Promise<SentAnswer | TextName> {
  const sentAnswer = await bot.answers.get(id);
  const chat = bot.chats.current(intent.message.chat.id);
  if (!sentAnswer || bot.chats.current(sentAnswer.place.chat) !== chat) return 'buttonExpired';
  if (!sentAnswer.spaces || isWithin(sentAnswer, await bot.spacesOf(intent.message))) return sentAnswer;
  const isUnchecked =
    intent.message.chat.type === 'private' && (await bot.groupMembers.of(intent.message)).unchecked;
  return isUnchecked ? 'groupsUnchecked' : 'buttonExpired';
}

async function vote(ctx: ContextFor<'press'>, id: string, up: boolean): Promise<void> {
  const { bot, intent } = ctx;
  const sentAnswer = await answerUnder(ctx, id);
  if (typeof sentAnswer === 'string') return toast(ctx, sentAnswer);
  const voter = intent.press.from.id;
  const effect = await bot.assistant.vote(
    { ...sentAnswer, id },
    { id: String(voter), asked: sentAnswer.askers.includes(voter) },
    up,
  );
  // In a group, one fresh answer serves everyone who votes the same message down.
  const freshId = bot.idOf(id, 'afresh');
  const isFirst = async () =>
    !(await bot.answers.get(freshId)) &&
    // Someone past their limit gets no answer, and leaves it to the next who votes.
    ((await bot.allowance(intent.message, voter)) !== 'allowed' ||
      (await bot.assistant.notes(DOWNVOTES).claim(`${id}:afresh`, true)).first);
  const afresh = effect === 'unlinked' || (effect === 'disputed' && (await isFirst()));
  await toast(ctx, effect === 'repeated' ? 'voteRepeated' : afresh ? 'voteUnlinked' : 'voteCounted');
  if (up || effect === 'repeated') return;
  if (!afresh) return offerAfterDownvote(bot, intent, id);
  if (!(await bot.withinLimits(intent.message, voter))) return;
  const { question, matched, place, askers, conversation, attached } = sentAnswer;
  await answer(bot, {
    id: freshId,
    text: question.text,
    spaces: sentAnswer.spaces ?? [],
    history: [],
    attached,
    wantsHuman: true,
    languageCode: intent.press.from.language_code,
    place,
    ...(askers.includes(voter) ? { askers, conversation } : { askers: [voter, ...askers] }),
    withoutCurated: effect === 'disputed' ? [(matched ?? question).text] : undefined,
  });
}
