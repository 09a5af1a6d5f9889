import { z } from 'zod';
import type { Stage } from '../../cache/cache.js';
import { jsonCodec } from '../../cache/entry.js';
import type { Trace } from '../../cache/trace.js';
import { sha256 } from '../../platform/hash.js';
import { fold } from '../../text/fold.js';
import { asksBack, recentTurns, type Turn } from '../answer/turns.js';
import type { Block, Prompting } from '../prompts.js';
import { INTENTS, type Intent } from '../question/intents.js';
import { MAX_QUESTION_LENGTH, type Question, type QuestionReader } from '../question/reader.js';

/** A prompt from before there were intents gives none, and a model may give one of its own. */
const intentOf = (given: unknown): Intent =>
  INTENTS.find((intent) => typeof given === 'string' && given.trim().toLowerCase() === intent) ?? 'question';
const followUpReply = z.object({
  question: z.string(),
  style: z.string(),
  intent: z.preprocess(intentOf, z.enum(INTENTS)),
});
/** Enough to resolve "it" and "the second one"; more would only cost tokens. */
const SHOWN = { turns: 3, characters: 600 };
const LONGEST_STYLE = 80;

export interface FollowUp {
  intent: Intent;
  question: Question;
  /** How the asker wants the answer to that question again: "shorter", "in Spanish". */
  style?: string;
}

export const transformStage: Stage<z.infer<typeof followUpReply>> = {
  name: 'transform',
  codec: jsonCodec(followUpReply),
  ttl: (settings) => settings.redisTtlTransform,
  exclusive: true,
};
const rewrites: Stage<string[]> = {
  name: transformStage.name,
  codec: jsonCodec(z.array(z.string())),
  ttl: (settings) => transformStage.ttl(settings),
};

export type RewriteContext = Prompting<'rewrite'> & { reader: QuestionReader };

const rewritesReply = z.object({ queries: z.array(z.string()) });

/**
 * What the message is, and a question for it that needs no conversation, and so can share the cache with everyone. No
 * wording proves that a message stands alone ("How do I cancel the plan?"), so with a conversation it goes to the model.
 */
export async function standAlone(
  context: Prompting<'follow-up'> & { reader: QuestionReader },
  message: Question,
  history: readonly Turn[],
  trace: Trace,
): Promise<FollowUp> {
  const { model, prompts, reader, cache } = context;
  const previous = history.at(-1)?.question;
  if (previous === undefined || previous === message.text) return { intent: 'question', question: message };
  if (previous && reader.forms.asksForStyle(message.text) && !asksBack(history.at(-1))) {
    return { intent: 'question', question: reader.question(previous), style: fold(message.text) };
  }
  const certain = reader.forms.certainIntent(message.text);
  if (certain) return { intent: certain, question: message };
  const answered = history.filter(({ given, continues }) => given ?? !continues);
  const turns = recentTurns(answered, SHOWN).flatMap(({ question, answer }): Block[] => [
    ['member', question],
    ['bot', answer],
  ]);
  const key = sha256(message.hash, turns, model.id, prompts['follow-up'].version);
  const { question, style, intent } = await cache.one(transformStage, key, trace, async (inner) => {
    const prompt = prompts['follow-up'].with([...turns, ['message', message.text]], ['intent']);
    const accept = ({ question, intent }: { question: string; intent: Intent }) =>
      (/\S/.test(question) || intent !== 'question') && question.length <= MAX_QUESTION_LENGTH;
    return model.decide(prompt, followUpReply, inner, { accept });
  });
  // A rewrite that changed nothing keeps the message's own key, which also covers any secret in it.
  const rewritten = ['', message.text].includes(question.trim()) ? message : reader.question(question);
  return { intent, question: rewritten, style: fold(style.trim().slice(0, LONGEST_STYLE)) || undefined };
}

/** Up to two other ways to search for a question that found nothing, from one call. */
export async function rewritesOf(
  context: RewriteContext,
  question: Question,
  trace: Trace,
): Promise<Question[]> {
  const { model, prompts, reader } = context;
  const queries = await context.cache.one(
    rewrites,
    sha256(question.hash, model.id, prompts.rewrite.version),
    trace,
    async (inner) => {
      const reply = await model.decide(
        prompts.rewrite.with([['question', question.text]]),
        rewritesReply,
        inner,
      );
      return reply.queries.filter((query) => /\S/.test(query)).slice(0, 2);
    },
  );
  return queries
    .map((query) => reader.question(query.slice(0, MAX_QUESTION_LENGTH)))
    .filter(({ hash }) => hash !== question.hash);
}
