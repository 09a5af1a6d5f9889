import { z } from 'zod';
import type { Stage } from '../../cache/cache.js';
import { jsonCodec } from '../../cache/entry.js';
import type { Trace } from '../../cache/trace.js';
import { sha256 } from '../../platform/hash.js';
import { fold } from '../../text/fold.js';
import type { Block, Prompting } from '../prompts.js';
import type { Turn } from '../question/conversations.js';
import { MAX_QUESTION_LENGTH, type Question, type QuestionReader } from '../question/reader.js';

const followUpReply = z.object({ question: z.string(), style: z.string() });
const LONGEST_STYLE = 80;

export interface StandAloneQuestion {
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
 * The message as a question that needs no conversation, and so can share the cache with everyone. No wording proves
 * that a message stands alone ("How do I cancel the plan?"), so every one that has a conversation goes to the model.
 */
export async function standAlone(
  context: Prompting<'follow-up'> & { reader: QuestionReader },
  message: Question,
  history: readonly Turn[],
  trace: Trace,
): Promise<StandAloneQuestion> {
  const { model, prompts, reader, cache } = context;
  const previous = history.at(-1)?.question;
  if (previous === undefined || previous === message.text) return { question: message };
  if (previous && reader.forms.asksForStyle(message.text)) {
    return { question: reader.question(previous), style: fold(message.text) };
  }
  const key = sha256(message.hash, history, model.id, prompts['follow-up'].version);
  const { question, style } = await cache.one(transformStage, key, trace, async (inner) => {
    const turns = history.flatMap(({ question, answer }): Block[] => [
      ['member', question],
      ['bot', answer],
    ]);
    const prompt = prompts['follow-up'].with([...turns, ['message', message.text]]);
    const accept = ({ question }: { question: string }) =>
      /\S/.test(question) && question.length <= MAX_QUESTION_LENGTH;
    return model.decide(prompt, followUpReply, inner, { accept });
  });
  // A rewrite that changed nothing keeps the message's own key, which also covers any secret in it.
  const rewritten = question.trim() === message.text ? message : reader.question(question);
  return { question: rewritten, style: fold(style.trim().slice(0, LONGEST_STYLE)) || undefined };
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
