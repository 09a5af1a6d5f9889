import { z } from 'zod';
import type { Knowledge } from '../knowledge/open.js';
import { spacesField, type SpaceFilter } from '../knowledge/spaces/filter.js';
import { sameSpaces } from '../knowledge/spaces/names.js';
import { defineKind, RECORD, RETENTION_DAYS } from '../state/kind.js';
import { Records } from '../state/records.js';
import type { ExplainedAnswer } from '../pipeline/answer/answer.js';
import type { Guards } from '../pipeline/match/guards/index.js';
import type { Pipeline } from '../pipeline/pipeline.js';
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
  /** For a downvote: a hash of the documents that its asker saw. Earlier releases did not keep it. */
  documents: z.string().optional(),
  /** Those that it was asked in, if any. */
  spaces: z.array(z.string()).optional(),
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
  /** Those that it was asked in. Its answer is taught into the first. */
  spaces: string[];
  asked: number;
  downvoted: number;
  /** How often its answer held numbers or code that the documents do not. */
  unsupported: number;
}

interface GapServices {
  knowledge: Pick<Knowledge, 'corpus' | 'spaces'>;
  matcher: { guards: Guards };
  pipeline: Pick<Pipeline, 'scopeOf'>;
}

const CHARACTERS = 500;
const CONSIDERED = 2000;
const SIMILAR = 0.6;

/**
 * Questions that found no answer, or whose answer was voted down or not wholly supported. The same question in other
 * spaces is another gap.
 */
export class Gaps {
  readonly #records: Records<Gap>;
  readonly #services: GapServices;
  /** The latest write, which comes after the others. An asker does not wait for it, and a listing does. */
  #written: Promise<unknown> = Promise.resolve();

  constructor(services: GapServices) {
    this.#records = new Records(services.knowledge.corpus.db, GAPS);
    this.#services = services;
  }

  /** One record for each asker, so that replicas seldom write the same one. */
  record(
    { text, hash }: Question,
    spaces: readonly string[],
    reason: Gap['reason'],
    asker = '',
  ): Promise<void> {
    const key = `${hash}:${reason}:${sha256(hash, asker, ...spaces).slice(0, 12)}`;
    const question = text.slice(0, CHARACTERS).toWellFormed();
    const state = {
      corpus: this.#services.knowledge.corpus.snapshot().version,
      documents: reason === 'downvoted' ? this.#documentsOf(spaces) : undefined,
      ...spacesField(spaces),
    };
    const write = this.#records.update(key, (gap) => ({
      question,
      reason,
      count: (gap?.count ?? 0) + 1,
      ...state,
    }));
    this.#written = Promise.allSettled([write]);
    return write;
  }

  /** Opens or closes the gap of a question that was just answered. Gives a promise only when it may have to write. */
  observe(
    { answer: { kind, cache }, question, spaces, failure, unsupported, unread }: ExplainedAnswer,
    asker: string | false | undefined,
  ): Promise<void> | undefined {
    if (!question) return undefined;
    const reason = kind === 'not-found' ? kind : unsupported && 'unsupported';
    // Words that came with an unread picture are only a part of the question.
    if (reason) return asker === false || unread ? undefined : this.record(question, spaces, reason, asker);
    // A quotation given during an outage does not show that the documents answer the question.
    if (failure && failure !== 'no-key') return undefined;
    // A cached answer closed its gap when it was taught or first written, unless it was written for another space.
    if (cache === 'exact' && (kind === 'curated' || this.#services.knowledge.spaces.names().length === 0)) {
      return undefined;
    }
    return this.answered(question.hash, kind === 'curated' ? 'admin' : 'documents', (askedIn) =>
      sameSpaces(askedIn, spaces),
    );
  }

  /**
   * Closes those of a question's gaps that pass the filter. One from a downvote stays open until an admin answers it or
   * its asker's documents change.
   */
  async answered(hash: string, by: 'admin' | 'documents', filter: SpaceFilter): Promise<void> {
    const closed = [...this.#records.list(hash)].filter(
      ([, gap]) =>
        filter(gap.spaces ?? []) && (by === 'admin' || gap.reason !== 'downvoted' || this.#hasChanged(gap)),
    );
    if (closed.length > 0) await this.#records.delete(...closed.map(([key]) => key));
  }

  /** The few open gaps that pass the filter and share most words with a question. Each is a group of one. */
  async resembling(text: string, filter: SpaceFilter): Promise<GapGroup[]> {
    const stems = new Set(terms(text));
    const shares: { gap: GapGroup; share: number }[] = [];
    for await (const gap of inTurns(await this.#open(filter), 100)) {
      shares.push({ gap, share: likeness(new Set(terms(gap.questions[0].text)), stems) });
    }
    return shares
      .filter(({ share }) => share >= SIMILAR / 2)
      .sort((a, b) => b.share - a.share)
      .slice(0, 10)
      .map(({ gap }) => gap);
  }

  /** The most asked first. Similar ones are grouped by their words and the guards, which costs no model call. */
  async groups(filter?: SpaceFilter): Promise<GapGroup[]> {
    const leaders: { group: GapGroup; text: string; stems: Set<string> }[] = [];
    for await (const group of inTurns(await this.#open(filter), 20)) {
      const { text } = group.questions[0];
      const stems = new Set(terms(text));
      const objectionTo = this.#services.matcher.guards.against(text);
      const leader = leaders.find(
        (other) =>
          likeness(stems, other.stems) >= SIMILAR &&
          other.group.spaces.join() === group.spaces.join() &&
          !objectionTo(other.text),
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

  /** A group of one for each question in each list of spaces. */
  async #open(filter: SpaceFilter | undefined): Promise<GapGroup[]> {
    await this.#written;
    const single = new Map<string, GapGroup>();
    for await (const [key, { question, reason, count, spaces = [] }] of this.#records.latest(CONSIDERED)) {
      if (filter && !filter(spaces)) continue;
      const hash = key.slice(0, key.indexOf(':'));
      const id = [hash, ...spaces].join();
      const group = single.get(id) ?? {
        questions: [{ text: question, hash }],
        spaces,
        asked: 0,
        downvoted: 0,
        unsupported: 0,
      };
      group.asked += count;
      if (reason !== 'not-found') group[reason] += count;
      single.set(id, group);
    }
    return [...single.values()].sort(byAsked);
  }

  #hasChanged({ corpus, documents, spaces = [] }: Gap): boolean {
    return documents === undefined
      ? corpus !== this.#services.knowledge.corpus.snapshot().version
      : documents !== this.#documentsOf(spaces);
  }

  #documentsOf(spaces: readonly string[]): string {
    const { knowledge, pipeline } = this.#services;
    return pipeline.scopeOf({ space: knowledge.spaces.remaining(spaces) }).documents;
  }
}

const byAsked = (a: GapGroup, b: GapGroup): number => b.asked - a.asked;

function likeness(a: Set<string>, b: Set<string>): number {
  let shared = 0;
  for (const stem of a) if (b.has(stem)) shared++;
  return shared && shared / Math.sqrt(a.size * b.size);
}
