import { z } from 'zod';
import type { AnswerOptions } from '../../assistant.js';
import type { NoticedAnswer } from '../../assistant/incident-notice.js';
import type { ExplainedAnswer } from '../../pipeline/answer/answer.js';
import type { DraftListener } from '../../pipeline/answer/reply.js';
import { recentTurns } from '../../pipeline/answer/turns.js';
import { wordsShowingLanguage } from '../../pipeline/conversation/thread.js';
import { sha256 } from '../../platform/hash.js';
import { parseJson } from '../../platform/json.js';
import { button } from '../button-data.js';
import { link, markdownSpans } from '../sending/markdown.js';
import type { Button, Sent } from '../sending/sender.js';
import { plain, splitSpans, type Span } from '../sending/spans.js';
import { TypingIndicator } from '../sending/typing-indicator.js';
import type { Texts } from '../texts.js';
import { DELIVERIES, RECENT_ANSWERS, type SentAnswer } from './answer-notes.js';
import { noteAskingBack } from './conversation/follow-ups.js';
import { expectAllClears } from './incidents.js';
import type { BotServices } from './services.js';
import { offersHuman } from './support/escalation.js';

export interface Asking
  extends
    Pick<SentAnswer, 'place' | 'askers' | 'conversation' | 'attached' | 'wantsHuman'>,
    Pick<AnswerOptions, 'history' | 'withoutCurated' | 'attachments' | 'languageCode' | 'masked'> {
  id: string;
  text: string;
  spaces: readonly string[];
  /** It was not put to the bot by name, so if it turns out to be a remark it gets silence. */
  mayBeRemark?: boolean;
  /** The message that asked, and a hash of its text. If it was answered before it was edited, that answer is edited. */
  asked?: { key: string; typed: string };
}

const spansSchema = z.array(z.object({ text: z.string(), tags: z.array(z.string()) }));
/** A longer list of sources is folded. */
const SOURCES_SHOWN = 3;

/** Works out the answer and sends it. One that a crash cut short is sent on from where it stopped. */
export async function answer(bot: BotServices, asking: Asking): Promise<void> {
  const begun = await bot.assistant.notes(DELIVERIES).get(asking.id);
  const spans = parseJson(spansSchema, begun?.text);
  if (spans) return send(bot, asking, spans, await bot.answers.get(asking.id), begun?.sent);
  const explained = await answerWhileTyping(bot, asking);
  if (explained.reaction === 'remark' && asking.mayBeRemark) return;
  if (asking.place.chat < 0) {
    await bot.assistant
      .notes(RECENT_ANSWERS)
      .set(bot.recentKeyOf(asking.place, explained.answer.text), asking.id);
  }
  await deliver(bot, asking, explained);
}

export async function deliver(bot: BotServices, asking: Asking, explained: NoticedAnswer): Promise<void> {
  const sentAnswer = sentAnswerOf(asking, explained);
  if (sentAnswer) {
    await bot.answers.set(asking.id, sentAnswer);
    await noteAskingBack(bot, sentAnswer);
    expectAllClears(bot, sentAnswer, explained, asking.languageCode);
  }
  const texts = bot.textsFor(sentAnswer ? wordsOf(sentAnswer) : asking.text, asking.languageCode);
  const text = explained.reaction === 'human' ? texts.say('humanOffer') : explained.answer.text;
  const help =
    explained.smallTalk === 'about' ? [plain(`\n\n${texts.say('help', { bot: bot.me.username })}`)] : [];
  await send(bot, asking, [...markdownSpans(text), ...help, ...sourceSpans(texts, explained)], sentAnswer);
}

/** Undefined for a reply that has no buttons, and that nothing can go on from. */
function sentAnswerOf(asking: Asking, explained: NoticedAnswer): SentAnswer | undefined {
  const { place, askers, conversation, attached } = asking;
  const { matched, exchange, answer } = explained;
  const about = explained.wantsHuman && exchange?.at(-1)?.question;
  const question = explained.question ?? (about ? { text: about, hash: sha256(about) } : undefined);
  return (
    question && {
      place,
      askers,
      conversation,
      spaces: asking.spaces.length > 0 ? [...asking.spaces] : undefined,
      attached,
      wantsHuman: explained.wantsHuman ? true : asking.wantsHuman,
      kind: answer.kind,
      question,
      matched,
      answer: (explained.noticed?.without ?? answer.text).slice(0, 600).toWellFormed(),
      personal: answer.personal,
      exchange: exchange && recentTurns(exchange),
      choices: answer.choices,
    }
  );
}

const wordsOf = ({ exchange, question }: SentAnswer): string =>
  exchange ? wordsShowingLanguage(exchange) : question.text;

const repliesToEdit = async (bot: BotServices, { asked }: Asking): Promise<number[] | undefined> =>
  asked && (await bot.messages.get(asked.key))?.replies;

async function send(
  bot: BotServices,
  asking: Asking,
  spans: Span[],
  sentAnswer: SentAnswer | undefined,
  skip = 0,
): Promise<void> {
  const { id, place, asked } = asking;
  const parts = splitSpans(spans).length;
  const replaces = await repliesToEdit(bot, asking);
  const replies: number[] = [];
  const onSent = async (message: Sent, sent: number) => {
    replies.push(message.message_id);
    if (parts > 1) {
      const rest = sent < parts && { text: JSON.stringify(spans), turn: sentAnswer?.exchange?.at(-1) };
      await bot.assistant.notes(DELIVERIES).set(id, { text: '', ...rest, sent });
    }
    await bot.messages.set(bot.keyOf(message), { answer: id });
  };
  const buttons =
    sentAnswer && buttonsFor(bot, bot.textsFor(wordsOf(sentAnswer), asking.languageCode), id, sentAnswer);
  await bot.sender.send(place, spans, { buttons, skip, replaces, onSent });
  if (asked) await bot.messages.set(asked.key, { answer: id, typed: asked.typed, replies });
}

async function answerWhileTyping(bot: BotServices, asking: Asking): Promise<NoticedAnswer> {
  const {
    text,
    place,
    conversation: chat,
    history,
    askers,
    withoutCurated,
    attachments,
    languageCode,
  } = asking;
  // Only private chats, whose ids are positive, have drafts. A new message clears one, and an edit does not.
  const hasDraft = place.chat > 0 && !(await repliesToEdit(bot, asking))?.length;
  let typing: TypingIndicator | undefined;
  const showTyping = () => (typing ??= new TypingIndicator(bot.api, bot.sender.flood, place));
  // Typing that nothing follows would look like a fault.
  if (!asking.mayBeRemark || attachments?.length) showTyping();
  const onDraft: DraftListener | undefined = hasDraft ? (read) => showTyping().draft(read) : undefined;
  const asker = String(askers[0] ?? place.chat);
  try {
    return await bot.assistant.answer(text, {
      chat,
      space: asking.spaces,
      history,
      withoutCurated,
      attachments,
      languageCode,
      onDraft,
      onAnswering: showTyping,
      answerId: asking.id,
      masked: asking.masked,
      clarify: true,
      handsOver: bot.chats.hasSupport,
      asker,
      patient: true,
      signal: bot.stopped,
    });
  } finally {
    await typing?.end();
  }
}

function sourceSpans(texts: Texts, { answer: { sources } }: ExplainedAnswer): Span[] {
  if (sources.length === 0) return [];
  const lines = sources.flatMap(({ title, path, url }, at) => [
    plain(`${at > 0 ? '\n' : ''}${at + 1}. `),
    // As code, or Telegram would take guide.md for a site.
    ...(url ? link([plain(title)], url) : [plain(`${title} · `), { text: path, tags: ['code'] }]),
  ]);
  const fold = sources.length > SOURCES_SHOWN ? ['blockquote expandable'] : [];
  return [
    plain('\n\n'),
    { text: texts.say('sourcesTitle'), tags: ['b'] },
    plain('\n'),
    ...lines.map(({ text, tags }) => ({ text, tags: [...fold, ...tags] })),
  ];
}

function buttonsFor(bot: BotServices, texts: Texts, id: string, sentAnswer: SentAnswer): Button[][] {
  const { kind, choices = [] } = sentAnswer;
  const votes = [button('👍', 'up', id), button('👎', 'down', id)];
  return [
    ...choices.map((choice, at) => [button(choice, 'choice', id, at)]),
    ...(kind === 'clarify' || kind === 'small-talk' ? [] : [votes]),
    ...(offersHuman(bot, sentAnswer) ? [[button(texts.say('askHuman'), 'human', id)]] : []),
  ];
}
