import { randomBytes } from 'node:crypto';
import type { ExplainedAnswer } from '../../pipeline/answer/answer.js';
import type { Question } from '../../pipeline/question/reader.js';
import { parseJson } from '../../platform/json.js';
import type { Settings } from '../../platform/settings.js';
import type { NoteStores } from '../../storage/notes.js';
import { maskSecrets } from '../../text/secrets.js';
import { askingSchema, LogStore, searchable, type Asking, type Entry } from './log-store.js';

export interface LoggedQuestion extends Omit<Asking, 'type' | 'hash'> {
  votes: { up: number; down: number };
}

export interface LogQuery {
  from: number;
  /** Words that the question or its answer must all hold. */
  search?: string | undefined;
  /** `asked` gives each question once, with its latest answer and the sums of its askings and votes. */
  order: 'recent' | 'asked';
  limit: number;
}

const QUESTION_CHARACTERS = 1000;
const ANSWER_CHARACTERS = 3000;

const cut = (text: string, length: number) =>
  text.length > length ? `${text.slice(0, length).toWellFormed()}…` : text;
const newId = () => randomBytes(9).toString('base64url');

export function outcomeOf({
  answer: { kind, sources },
  failure,
  unsupported,
}: ExplainedAnswer): Asking['outcome'] {
  if (unsupported) return 'unsupported';
  return failure && failure !== 'no-key' && kind !== 'curated' && sources.length === 0 ? 'failed' : kind;
}

/** What was asked and how it went. It is never told who asked, or where. */
export class QuestionLog {
  readonly store: LogStore;
  readonly #state: NoteStores['state'];
  readonly #enabled: boolean;
  #askings: Asking[] = [];
  #votes: Entry[] = [];
  readonly #latest = new Map<string, Asking>();

  constructor(stores: NoteStores, settings: Pick<Settings, 'questionLog' | 'retentionDays'>) {
    this.store = new LogStore(stores, settings.retentionDays);
    this.#state = stores.state;
    this.#enabled = settings.questionLog;
  }

  /** It only remembers the answer. `flush` does the work, off the answer's path. */
  add({ hash, text: question }: Question, explained: ExplainedAnswer): void {
    if (!this.#enabled) return;
    const { text: answer, cache, sources } = explained.answer;
    const last = this.#latest.get(hash);
    if (last?.answer === answer && last.cache === cache) return void last.times++;
    const asking: Asking = {
      id: '',
      at: Date.now(),
      hash,
      type: 'question',
      question,
      answer,
      sources: sources.map(({ title, path, url }) => ({ title, path, url })),
      outcome: outcomeOf(explained),
      cache,
      times: 1,
    };
    this.#askings.push(asking);
    this.#latest.set(hash, asking);
  }

  addVote({ hash }: Question, up: boolean): void {
    if (this.#enabled) this.#votes.push({ id: newId(), at: Date.now(), hash, type: up ? 'up' : 'down' });
  }

  async flush(): Promise<void> {
    const [askings, votes] = [this.#askings, this.#votes];
    [this.#askings, this.#votes] = [[], []];
    this.#latest.clear();
    const masked = askings.map((asking) => ({
      ...asking,
      id: newId(),
      question: cut(asking.question, QUESTION_CHARACTERS),
      answer: cut(maskSecrets(asking.answer), ANSWER_CHARACTERS),
    }));
    await this.store.add([...masked, ...votes]);
    await this.store.send();
  }

  /** Call before reading, to see this moment's questions on every replica. */
  async catchUp(): Promise<void> {
    await this.flush();
    await this.store.exchange();
  }

  /** A vote is shown with the last asking of its question before it. */
  find({ from, search = '', order, limit }: LogQuery): LoggedQuestion[] {
    const since = Math.max(from, this.store.oldest);
    const words = searchable(search).split(/\s+/).filter(Boolean);
    const chosen = `FROM question_log q WHERE type = 'question' AND at >= ?1 AND NOT EXISTS (SELECT 1 FROM json_each(?2)
      WHERE NOT instr(q.words, value) AND NOT instr(lower(json_extract(q.body, '$.answer')), value))`;
    const sql =
      order === 'asked'
        ? `SELECT body, max(at) AS last, sum(times) AS total, ?1 AS start, NULL AS until ${chosen}
           GROUP BY hash ORDER BY total DESC, last DESC LIMIT ?3`
        : `SELECT body, times AS total, at AS start, (SELECT min(at) FROM question_log
           WHERE hash = q.hash AND type = 'question' AND (at, rowid) > (q.at, q.rowid)) AS until ${chosen} ORDER BY at DESC, rowid DESC LIMIT ?3`;
    return this.#state
      .all<{ body: string; total: number; start: number; until: number | null }>(
        sql,
        since,
        JSON.stringify(words),
        limit,
      )
      .flatMap(({ body, total, start, until }) => {
        const asking = parseJson(askingSchema, body);
        if (!asking) return [];
        const { id, at, hash, question, answer, sources, outcome, cache } = asking;
        const votes = this.#votesOn(hash, start, until ?? Number.MAX_SAFE_INTEGER);
        return { id, at, question, answer, sources, outcome, cache, times: total, votes };
      });
  }

  /** What a question was last answered with. */
  lastAnswer(hash: string): Pick<Asking, 'answer' | 'sources'> | undefined {
    const row = this.#state.get<{ body: string }>(
      `SELECT body FROM question_log WHERE hash = ? AND type = 'question' AND at >= ? ORDER BY at DESC LIMIT 1`,
      hash,
      this.store.oldest,
    );
    const asking = parseJson(askingSchema, row?.body);
    return asking && { answer: asking.answer, sources: asking.sources };
  }

  #votesOn(hash: string, from: number, until: number): LoggedQuestion['votes'] {
    const { up, down } = this.#state.get<LoggedQuestion['votes']>(
      `SELECT total(type = 'up') AS up, total(type = 'down') AS down FROM question_log
       WHERE hash = ? AND type IN ('up', 'down') AND at >= ? AND at < ?`,
      hash,
      from,
      until,
    )!;
    return { up, down };
  }
}
