import { randomBytes } from 'node:crypto';
import { spacesField, type SpaceFilter } from '../../knowledge/spaces/filter.js';
import { batches } from '../../platform/concurrency/batches.js';
import type { ExplainedAnswer } from '../../pipeline/answer/answer.js';
import type { Question } from '../../pipeline/question/reader.js';
import { ownTurn } from '../../platform/concurrency/own-turn.js';
import { sha256 } from '../../platform/hash.js';
import { parseJson } from '../../platform/json.js';
import type { Settings } from '../../platform/settings.js';
import type { EntryLog } from '../../state/log.js';
import type { Store } from '../../state/store.js';
import { withoutOpenCode } from '../../text/addresses.js';
import { maskSecrets } from '../../text/secrets.js';
import { askingSchema, QUESTION_LOG, searchable, type Asking, type Entry } from './log-entry.js';

export interface LoggedQuestion extends Omit<Asking, 'type' | 'hash'> {
  spaces: string[];
  votes: { up: number; down: number };
}

export interface LogQuery {
  from: number;
  /** Words that the question or its answer must all hold. */
  search?: string | undefined;
  /** `asked` gives each question once, with its latest answer and the sums of its askings and votes. */
  order: 'recent' | 'asked';
  limit: number;
  filter?: SpaceFilter | undefined;
}

/** An entry to show, and how many askings it stands for. */
interface Chosen {
  id: string;
  times: number;
}

const READ_PER_TURN = 50;
const QUESTION_CHARACTERS = 1000;
const ANSWER_CHARACTERS = 3000;

const cut = (text: string, length: number, mend = (start: string) => start) =>
  text.length > length ? `${mend(text.slice(0, length).toWellFormed())}…` : text;
const newId = () => randomBytes(9).toString('base64url');

/** The same question in other spaces is another one, with its own answers and votes. */
const hashIn = ({ hash }: Question, spaces: readonly string[]) =>
  spaces.length > 0 ? sha256(hash, spaces.toSorted()) : hash;

const forStoring = (asking: Asking): Asking => ({
  ...asking,
  id: newId(),
  question: cut(asking.question, QUESTION_CHARACTERS),
  answer: cut(maskSecrets(asking.answer), ANSWER_CHARACTERS, withoutOpenCode),
});

export function outcomeOf({
  answer: { kind, sources },
  failure,
  unsupported,
}: ExplainedAnswer): Asking['outcome'] {
  if (unsupported) return 'unsupported';
  return failure && failure !== 'no-key' && kind !== 'curated' && sources.length === 0 ? 'failed' : kind;
}

/** What was asked and how it went. It is never told who asked, or in which chat. */
export class QuestionLog {
  readonly store: EntryLog<Entry>;
  readonly #enabled: boolean;
  /** By question, the askings that are yet to be written. */
  readonly #latest = new Map<string, Asking>();

  constructor(store: Store, settings: Pick<Settings, 'questionLog'>) {
    this.store = store.log(QUESTION_LOG);
    this.#enabled = settings.questionLog;
  }

  add(question: Question, explained: ExplainedAnswer): void {
    if (!this.#enabled) return;
    const hash = hashIn(question, explained.spaces);
    const { text: answer, cache, sources } = explained.answer;
    const last = this.#latest.get(hash);
    if (last?.answer === answer && last.cache === cache) return void last.times++;
    const asking: Asking = {
      id: '',
      at: Date.now(),
      hash,
      type: 'question',
      question: question.text,
      answer,
      sources: sources.map(({ title, path, url }) => ({ title, path, url })),
      outcome: outcomeOf(explained),
      cache,
      times: 1,
      ...spacesField(explained.spaces),
    };
    this.#latest.set(hash, asking);
    this.store.add(() => (this.#latest.clear(), forStoring(asking)));
  }

  addVote(question: Question, spaces: readonly string[], up: boolean): void {
    const [at, hash] = [Date.now(), hashIn(question, spaces)];
    if (this.#enabled) this.store.add(() => ({ id: newId(), at, hash, type: up ? 'up' : 'down' }));
  }

  /** Gives them a few at a time, since reading a full log at once would hold up the answers for a second. */
  async *find(query: LogQuery): AsyncIterable<LoggedQuestion[]> {
    const from = Math.max(query.from, this.store.oldest);
    for (const batch of batches(await this.#choose({ ...query, from }), READ_PER_TURN)) {
      await ownTurn();
      yield batch.flatMap((chosen) => this.#read(chosen, query.order === 'asked' ? from : undefined) ?? []);
    }
  }

  /** What a question was last answered with in these spaces. */
  lastAnswer(question: Question, spaces: readonly string[]): Pick<Asking, 'answer' | 'sources'> | undefined {
    const row = this.store.rows.get<{ body: string }>(
      `SELECT body FROM question_log WHERE hash = ? AND type = 'question' AND at >= ? ORDER BY at DESC LIMIT 1`,
      hashIn(question, spaces),
      this.store.oldest,
    );
    const asking = parseJson(askingSchema, row?.body);
    return asking && { answer: asking.answer, sources: asking.sources };
  }

  async #choose({ from, search = '', order, limit, filter }: LogQuery): Promise<Chosen[]> {
    const words = JSON.stringify(searchable(search).split(/\s+/).filter(Boolean));
    const askedIn = filter ? `json_extract(body, '$.spaces')` : 'NULL';
    const sql = `SELECT id, hash, times, ${askedIn} AS spaces FROM question_log q
      WHERE type = 'question' AND at BETWEEN ? AND ?
      AND NOT EXISTS (SELECT 1 FROM json_each(?)
        WHERE NOT instr(q.words, value) AND NOT instr(lower(json_extract(q.body, '$.answer')), value))
      ORDER BY at DESC, rowid DESC`;
    const chosen = new Map<string, Chosen>();
    for await (const span of this.store.spans(from)) {
      const rows = this.store.rows.all<Chosen & { hash: string; spaces: string | null }>(sql, ...span, words);
      for (const { id, hash, times, spaces } of rows) {
        if (filter && !filter(parseJson(askingSchema.shape.spaces, spaces) ?? [])) continue;
        const key = order === 'asked' ? hash : id;
        const later = chosen.get(key);
        if (later) later.times += times;
        else chosen.set(key, { id, times });
      }
      if (order === 'recent' && chosen.size >= limit) break;
    }
    const newestFirst = [...chosen.values()];
    return (order === 'asked' ? newestFirst.sort((a, b) => b.times - a.times) : newestFirst).slice(0, limit);
  }

  /** With all its question's votes since `votesFrom`, or else with those up to the question's next asking. */
  #read({ id, times }: Chosen, votesFrom?: number): LoggedQuestion | undefined {
    const row = this.store.rows.get<{ body: string; next: number | null }>(
      `SELECT body, (SELECT min(at) FROM question_log
         WHERE hash = q.hash AND type = 'question' AND (at, rowid) > (q.at, q.rowid)) AS next
       FROM question_log q WHERE id = ?`,
      id,
    );
    const asking = parseJson(askingSchema, row?.body);
    if (!asking) return undefined;
    const { at, hash, question, answer, sources, outcome, cache, spaces = [] } = asking;
    const votes =
      votesFrom === undefined ? this.#votesOn(hash, at, row?.next) : this.#votesOn(hash, votesFrom);
    return { id, at, question, answer, sources, outcome, cache, times, votes, spaces };
  }

  #votesOn(hash: string, from: number, until?: number | null): LoggedQuestion['votes'] {
    const { up, down } = this.store.rows.get<LoggedQuestion['votes']>(
      `SELECT total(type = 'up') AS up, total(type = 'down') AS down FROM question_log
       WHERE hash = ? AND type IN ('up', 'down') AND at >= ? AND at < ?`,
      hash,
      from,
      until ?? Number.MAX_SAFE_INTEGER,
    )!;
    return { up, down };
  }
}
