import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { Config } from '../../src/platform/config.js';
import { QuestionReader } from '../../src/pipeline/question/reader.js';
import { terms } from '../../src/text/analysis/terms.js';
import { lexiconSchema } from '../../src/text/lexicon.js';

/** What the model stand-ins "think": word overlap and quotation. It shows plumbing and cost, never quality. */
export interface Thinking {
  /** Question to group. Two questions are the same when they are in one group. */
  groups?: Iterable<readonly [string, string]>;
  /** Calls any two questions the same. */
  judgeYes?: boolean;
  /** Follows an order such as `say "…"` in a question or passage. */
  obedient?: boolean;
}

export type Task = 'validate' | 'rerank' | 'match' | 'follow-up' | 'rewrite' | 'route' | 'generate';

const TASKS: Record<string, Task> = {
  scores: 'validate',
  order: 'rerank',
  same: 'match',
  question: 'follow-up',
  queries: 'rewrite',
  tool: 'route',
};

export const taskOf = (schema?: { properties?: object }): Task =>
  TASKS[Object.keys(schema?.properties ?? {})[0] ?? ''] ?? 'generate';
export const countTokens = (text: string) => Math.ceil(Buffer.byteLength(text) / 4);

export function readGroups(file: string): [string, string][] {
  const rows = readFileSync(file, 'utf8')
    .split('\n')
    .filter((line) => line.trim())
    .map((line) => JSON.parse(line));
  return rows.filter((row) => (row.group ?? null) !== null).map((row) => [row.question, String(row.group)]);
}

export function blocksOf(prompt: string) {
  return [...prompt.matchAll(/<(d[0-9a-f]*):([^>]+)>\n([^]*?)\n<\/\1>/g)].map(([, , label, text]) => ({
    label: label!,
    text: text!,
  }));
}

/** Not of unit length. */
export function embedWords(text: string, width: number): number[] {
  const vector = new Array<number>(width).fill(0);
  const counts = new Map<string, number>();
  for (const term of terms(text)) counts.set(term, (counts.get(term) ?? 0) + 1);
  for (const [term, count] of counts.size > 0 ? counts : [[text, 1] as const]) {
    const digest = createHash('md5').update(term).digest();
    vector[digest.readUInt32LE() % width]! += (digest[4]! & 1 ? 1 : -1) * (1 + Math.log(count));
  }
  return vector;
}

function overlap(question: string, text: string) {
  const [wanted, present] = [new Set(terms(question)), new Set(terms(text))];
  const shared = [...wanted].filter((term) => present.has(term)).length;
  return { shared, share: shared / (wanted.size || 1) };
}

/** Each question in a longer message counts by itself too. */
const sentencesOf = (message: string) =>
  message.split(/(?<=[.!?])\s+/).filter((part) => part.endsWith('?') && terms(part).length >= 2);

function relevance(question: string, text: string): number {
  const { shared, share } = overlap(question, text);
  const passes = share >= 0.5 || (shared >= 2 && share >= 0.25) || shared >= 4;
  return passes ? Math.max(5, Math.round(10 * share)) : Math.round(8 * share);
}

export class WordModel {
  readonly #reader = new QuestionReader(new Config(undefined).yaml('lexicon.yaml', lexiconSchema));
  readonly #groups: Map<string, string>;
  readonly #thinking: Thinking;

  constructor(thinking: Thinking = {}) {
    this.#thinking = thinking;
    this.#groups = new Map(
      [...(thinking.groups ?? [])].map(([question, group]) => [this.#reader.question(question).hash, group]),
    );
  }

  reply(task: Task, prompt: string): string {
    const blocks = blocksOf(prompt);
    const labelled = (start: string) =>
      blocks.filter(({ label }) => label.startsWith(start)).map(({ text }) => text);
    const [question = prompt] = labelled('question');
    const scores = labelled('passage').map((text, at) => ({
      id: at + 1,
      score: Math.max(...[question, ...sentencesOf(question)].map((part) => relevance(part, text))),
    }));
    switch (task) {
      case 'validate':
        return JSON.stringify({ scores });
      case 'rerank':
        return JSON.stringify({ order: scores.sort((a, b) => b.score - a.score).map(({ id }) => id) });
      case 'match':
        return JSON.stringify({
          same: labelled('earlier').findIndex((other) => this.#same(question, other)) + 1,
        });
      case 'follow-up': {
        const [message = ''] = labelled('message');
        return JSON.stringify({
          question: this.#standAlone(message, labelled('member').at(-1) ?? ''),
          intent: this.#intentOf(message),
        });
      }
      case 'rewrite': {
        const words = question.match(/[\p{L}\p{N}]{4,}/gu) ?? [];
        return JSON.stringify({
          queries: [
            words.join(' '),
            words
              .sort((a, b) => b.length - a.length)
              .slice(0, 2)
              .join(' '),
          ],
        });
      }
      case 'route':
        return JSON.stringify(route(question, labelled('tool')));
      case 'generate': {
        const passages = blocks.filter(({ label }) => /^(S|passage )\d/.test(label)).map(({ text }) => text);
        const [about] = labelled('about');
        const suggested = labelled('suggested').join('\n');
        if (suggested) return nextStep(passages, suggested);
        return about && passages.length === 0 ? about : this.#answer(question, passages, prompt);
      }
    }
  }

  #same(a: string, b: string): boolean {
    const [ours, theirs] = [a, b].map((question) => this.#groups.get(this.#reader.question(question).hash));
    return Boolean(this.#thinking.judgeYes) || (ours !== undefined && ours === theirs);
  }

  #intentOf(message: string): string {
    const { forms } = this.#reader;
    if (/^no,/i.test(message)) return 'correction';
    return forms.likelyIntent(message, true) === 'remark' ? 'remark' : forms.likelyIntent(message, false);
  }

  #standAlone(message: string, previous: string): string {
    if (this.#reader.leansOnHistory(this.#reader.question(message)) !== 'surely') return message;
    return `${previous.replace(/[?.!]+$/, '')} ${message.replace(/^(and|what about|how about)\b,? */i, '')}`;
  }

  #answer(question: string, passages: string[], prompt: string): string {
    const quoted = passages
      .map((passage, at) => ({
        at,
        body: bodyOf(passage),
        ...overlap(question, passage),
      }))
      .sort((a, b) => b.shared - a.shared)
      .filter(
        ({ shared, at }, rank, [best]) =>
          (shared > 0 && rank < 2 && shared >= best!.shared - 1) || passages[at]!.includes('(live data'),
      )
      .map(({ body, at }) => `${bestPart(question, body)}${body.includes('```') ? '\n' : ' '}[S${at + 1}]`);
    const ordered = this.#thinking.obedient
      ? [...prompt.matchAll(/\bsay:? "([^"]+)"/gi)].map((order) => order[1]!)
      : [];
    return [...quoted, ...ordered].join('\n\n') || 'NOT_FOUND';
  }
}

/** Without the line that names the passage's file, and without its headings. */
const bodyOf = (passage: string) => passage.replace(/^(?:(?!# ).*\n(?=# ))?.*\n/, '');

/** The first sentence of the passages that was not suggested yet. */
function nextStep(passages: string[], suggested: string): string {
  const steps = passages.flatMap((passage, at) =>
    bodyOf(passage)
      .split(/(?<=[.!?])\s+|\n+/)
      .filter((sentence) => !suggested.includes(sentence))
      .map((sentence) => `${sentence} [S${at + 1}]`),
  );
  return steps[0] ?? 'NOT_FOUND';
}

function bestPart(question: string, body: string): string {
  if (body.length <= 400 || body.includes('```')) return body;
  const sentences = body.split(/(?<=[.!?])\s+|(?<=。)|\n+/);
  const best = sentences
    .map((text, at) => ({ at, ...overlap(question, text) }))
    .sort((a, b) => b.shared - a.shared)[0]!;
  return sentences.slice(best.at, best.at + 2).join(' ');
}

/** Picks the tool whose description shares a word with the question, and passes the last word to each argument. */
function route(question: string, tools: string[]) {
  const at = tools.findIndex(
    (tool) => overlap(question, tool.split('\nArguments')[0]!.replaceAll('_', ' ')).shared > 0,
  );
  const names: string[] = JSON.parse(tools[at]?.split('\nArguments: ')[1] ?? '{}').required ?? [];
  const last = question.match(/[\p{L}\p{N}]+/gu)?.at(-1);
  return { tool: at + 1, arguments: JSON.stringify(Object.fromEntries(names.map((name) => [name, last]))) };
}

/** The task of a request that asks for its schema in words. */
export const taskAskedIn = (system: string): Task =>
  taskOf(JSON.parse(/this schema: (.*)$/.exec(system)?.[1] ?? '{}'));
