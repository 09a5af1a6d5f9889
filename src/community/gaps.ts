import { z } from 'zod';
import type { Corpus } from '../knowledge/corpus.js';
import { defineKind, RECORD, RETENTION_DAYS } from '../state/kind.js';
import { Records } from '../state/records.js';
import type { ExplainedAnswer } from '../pipeline/answer/answer.js';
import type { Guards } from '../pipeline/match/guards/index.js';
import type { Question } from '../pipeline/question/reader.js';
import { inTurns } from '../platform/concurrency/own-turn.js';
import { sha256 } from '../platform/hash.js';
import { terms } from '../text/analysis/terms.js';

const gapSchema = z.object({
  question: z.string(),
  reason: z.enum(['not-found', 'downvoted', 'unsupported']),
  count: z.number(),
  /** The corpus version at the time. */
  corpus: z.string(),
});

type Gap = z.infer<typeof gapSchema>;

const GAPS = defineKind({
  ...RECORD,
  name: 'Gaps, with a hash of the user that is salted by the question.',
  key: 'gap',
  schema: gapSchema,
  retention: RETENTION_DAYS,
  backup: 'records',
});

export interface GapGroup {
  /** The most asked first. */
  questions: [Question, ...Question[]];
  asked: number;
  downvoted: number;
  /** How often its answer held numbers or code that the documents do not. */
  unsupported: number;
}

const CHARACTERS = 500;
const CONSIDERED = 2000;
const SIMILAR = 0.6;

/** Questions that found no answer, or whose answer was voted down or not wholly supported. */
export class Gaps {
  readonly #records: Records<Gap>;
  readonly #corpus: Corpus;
  readonly #guards: Guards;

  constructor(corpus: Corpus, guards: Guards) {
    this.#records = new Records(corpus.db, GAPS);
    this.#corpus = corpus;
    this.#guards = guards;
  }

  /** One record for each asker, so that replicas seldom write the same one. */
  record({ text, hash }: Question, reason: Gap['reason'], asker = ''): Promise<void> {
    const key = `${hash}:${reason}:${sha256(hash, asker).slice(0, 12)}`;
    const question = text.slice(0, CHARACTERS).toWellFormed();
    const corpus = this.#corpus.snapshot().version;
    return this.#records.update(key, (gap) => ({ question, reason, count: (gap?.count ?? 0) + 1, corpus }));
  }

  /** Opens or closes the gap of a question that was just answered. Gives a promise only when it has to write. */
  observe(
    { answer: { kind, cache }, question, failure, unsupported, unread }: ExplainedAnswer,
    asker: string | false | undefined,
  ): Promise<void> | undefined {
    if (!question) return undefined;
    const reason = kind === 'not-found' ? kind : unsupported && 'unsupported';
    // Words that came with an unread picture are only a part of the question.
    if (reason) return asker === false || unread ? undefined : this.record(question, reason, asker);
    // Nothing to close: a cached answer closed its gap when it was first written, and a quotation given during an
    // outage does not show that the documents answer the question.
    if (cache === 'exact' || (failure && failure !== 'no-key')) return undefined;
    return this.answered(question.hash, kind === 'curated' ? 'admin' : 'documents');
  }

  /** Closes a question's gaps. One from a downvote stays open until an admin answers it or the documents change. */
  async answered(hash: string, by: 'admin' | 'documents'): Promise<void> {
    const closed = [...this.#records.list(hash)].filter(
      ([, gap]) =>
        by === 'admin' || gap.reason !== 'downvoted' || gap.corpus !== this.#corpus.snapshot().version,
    );
    if (closed.length > 0) await this.#records.delete(...closed.map(([key]) => key));
  }

  /** The few open gaps that share most words with a question. */
  async resembling(text: string): Promise<Question[]> {
    const stems = new Set(terms(text));
    const shares: { question: Question; share: number }[] = [];
    for await (const { questions } of inTurns(await this.#open(), 100)) {
      shares.push({ question: questions[0], share: likeness(new Set(terms(questions[0].text)), stems) });
    }
    return shares
      .filter(({ share }) => share >= SIMILAR / 2)
      .sort((a, b) => b.share - a.share)
      .slice(0, 10)
      .map(({ question }) => question);
  }

  /** The most asked first. Similar ones are grouped by their words and the guards, which costs no model call. */
  async groups(): Promise<GapGroup[]> {
    const leaders: { group: GapGroup; text: string; stems: Set<string> }[] = [];
    for await (const group of inTurns(await this.#open(), 20)) {
      const { text } = group.questions[0];
      const stems = new Set(terms(text));
      const objectionTo = this.#guards.against(text);
      const leader = leaders.find(
        (other) => likeness(stems, other.stems) >= SIMILAR && !objectionTo(other.text),
      );
      if (!leader) leaders.push({ group, text, stems });
      else {
        leader.group.questions.push(...group.questions);
        leader.group.asked += group.asked;
        leader.group.downvoted += group.downvoted;
        leader.group.unsupported += group.unsupported;
      }
    }
    return leaders.map(({ group }) => group).sort(byAsked);
  }

  /** A group of one for each question. */
  async #open(): Promise<GapGroup[]> {
    const single = new Map<string, GapGroup>();
    for await (const [key, { question, reason, count }] of this.#records.latest(CONSIDERED)) {
      const hash = key.slice(0, key.indexOf(':'));
      const group = single.get(hash) ?? {
        questions: [{ text: question, hash }],
        asked: 0,
        downvoted: 0,
        unsupported: 0,
      };
      group.asked += count;
      if (reason !== 'not-found') group[reason] += count;
      single.set(hash, group);
    }
    return [...single.values()].sort(byAsked);
  }
}

const byAsked = (a: GapGroup, b: GapGroup): number => b.asked - a.asked;

function likeness(a: Set<string>, b: Set<string>): number {
  let shared = 0;
  for (const stem of a) if (b.has(stem)) shared++;
  return shared && shared / Math.sqrt(a.size * b.size);
}
