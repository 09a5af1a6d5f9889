import { existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { z } from 'zod';
import { scanFolder } from '../../src/ingest/sources/folder.js';
import type { Corpus } from '../../src/knowledge/corpus.js';
import { KeywordIndex } from '../../src/knowledge/keywords/keyword-index.js';
import { openCorpus, type Knowledge } from '../../src/knowledge/open.js';
import type { Hit } from '../../src/knowledge/passage.js';
import { publish } from '../../src/knowledge/publish.js';
import { quote, quoteOptions } from '../../src/pipeline/quoting/quoter.js';
import { sharedScope } from '../../test/knowledge/shared-scope.js';
import { mean as average, printTable } from './report.js';
import { linesOf, seeded } from './rig.js';
import { withSlips } from './slips.js';

const Question = z.object({
  question: z.string(),
  rewrite: z.string().nullish(),
  gold: z.array(z.string()),
  answers: z.array(z.string()).default([]),
});
type Question = z.infer<typeof Question>;
type Known = Pick<Knowledge, 'corpus' | 'keywords'>;

const QUOTED_HITS = 12;
/** A small set is mistyped several times over, so that one unlucky slip does not decide its figure. */
const LEAST_SLIPPED = 200;
/** Samples of these are put to each English set: questions on a far subject, and on one that shares its words. */
const OFF_TOPIC = { sets: ['covid-q', 'banking77'], count: 200 };

/** Prints keyless retrieval and quotation figures for each set in the folder that has `docs/` and `questions.jsonl`. */
export async function retrievalBench(dataFolder: string): Promise<void> {
  const sets = readdirSync(dataFolder).filter((name) => existsSync(join(dataFolder, name, 'docs')));
  const ranking = [['Set', 'Questions', 'hit@1', 'hit@5', 'MRR@10', 'MRR@10 at k=10', 'In 6 passages']];
  const quoting = [
    [
      'Set',
      'Right document',
      'Holds the answer',
      'Answerable lost',
      'Unanswerable declined',
      ...OFF_TOPIC.sets.map((set) => `${set} declined`),
    ],
  ];
  const slips = [
    ['Set', 'MRR@10', 'With two slips', 'Right document quoted', 'With two slips', 'Search, ms', 'Slowest'],
  ];
  for (const set of sets.sort()) {
    const questions = linesOf(dataFolder, set).map((line) => Question.parse(line));
    const scratch = mkdtempSync(join(tmpdir(), 'askonce-bench-'));
    const corpus = openCorpus(scratch);
    try {
      await ingest(corpus, join(dataFolder, set, 'docs'));
      const known = { corpus, keywords: new KeywordIndex(corpus) };
      ranking.push([set, ...rankingFigures(known, questions)]);
      slips.push([set, ...slipFigures(known, questions)]);
      const strangers = OFF_TOPIC.sets.map((other) =>
        /^xquad-(?!en)/.test(set) ? [] : sampleOf(dataFolder, other),
      );
      quoting.push([set, ...quotingFigures(known, questions, strangers)]);
    } finally {
      corpus.db.close();
      rmSync(scratch, { recursive: true, force: true });
    }
  }
  printTable(ranking);
  printTable(quoting);
  printTable(slips);
}

function sampleOf(dataFolder: string, set: string): string[] {
  if (!existsSync(join(dataFolder, set))) return [];
  const all = linesOf(dataFolder, set).map((line) => Question.pick({ question: true }).parse(line).question);
  return all.filter((_, at) => at % Math.ceil(all.length / OFF_TOPIC.count) === 0);
}

async function ingest(corpus: Corpus, folder: string): Promise<void> {
  const put = [];
  for await (const entry of scanFolder(folder, { known: new Map() })) {
    if (entry.kind === 'read') put.push(entry);
  }
  await publish(corpus, [
    { kind: 'update', source: { name: folder, kind: 'folder', tags: {} }, put, drop: [] },
  ]);
}

function rankingFigures({ corpus, keywords }: Known, questions: Question[]): string[] {
  const results = questions
    .filter(({ gold }) => gold.length > 0)
    .map(({ question, rewrite, gold }) => {
      const hits = keywords.search(rewrite ?? question, { k: 100, scope: sharedScope(corpus) });
      const rankIn = (some: Hit[]) =>
        [...new Set(pathsOf(some))].findIndex((path) => gold.includes(path)) + 1 || Infinity;
      const twoEach = pathsOf(hits).filter(
        (path, at, all) => all.slice(0, at).filter((one) => one === path).length < 2,
      );
      const inSix = twoEach.slice(0, 6).some((path) => gold.includes(path));
      return { rank: rankIn(hits), rankInTen: rankIn(hits.slice(0, 10)), inSix };
    });
  const mean = (of: (result: (typeof results)[number]) => number | boolean) =>
    (results.reduce((sum, result) => sum + Number(of(result)), 0) / results.length).toFixed(3);
  return [
    String(results.length),
    mean(({ rank }) => rank === 1),
    mean(({ rank }) => rank <= 5),
    mean(({ rank }) => (rank <= 10 ? 1 / rank : 0)),
    mean(({ rankInTen }) => 1 / rankInTen),
    mean(({ inSix }) => inSix),
  ];
}

function quotingFigures(known: Known, questions: Question[], strangers: string[][]): string[] {
  const ask = (question: string) => quoteFrom(known, question);
  const results = questions.map((one) => ({ ...one, quotation: ask(one.rewrite ?? one.question) }));
  const answerable = results.filter(({ gold }) => gold.length > 0);
  const unanswerable = results.filter(({ gold }) => gold.length === 0);
  return [
    share(answerable, ({ gold, quotation }) => !!quotation?.passages.some(({ path }) => gold.includes(path))),
    share(answerable, ({ answers, quotation }) =>
      answers.some((answer) => holds(quotation?.text ?? '', answer)),
    ),
    share(answerable, ({ quotation }) => !quotation),
    share(unanswerable, ({ quotation }) => !quotation),
    ...strangers.map((sample) => share(sample, (question) => !ask(question))),
  ];
}

/** Each question as it stands, and in several versions with two slips each. */
function slipFigures(known: Known, questions: Question[]): string[] {
  const random = seeded(1);
  const clean = questions
    .filter(({ gold }) => gold.length > 0)
    .map(({ question, rewrite, gold }) => ({ text: rewrite ?? question, gold }));
  const slipped = Array.from({ length: Math.ceil(LEAST_SLIPPED / clean.length) }).flatMap(() =>
    clean.map(({ text, gold }) => ({ text: withSlips(text, 2, random), gold })),
  );
  const scope = sharedScope(known.corpus);
  const measure = (asked: typeof clean) =>
    asked.map(({ text, gold }) => {
      const start = performance.now();
      const hits = known.keywords.search(text, { k: 100, scope });
      const ms = performance.now() - start;
      const rank = [...new Set(pathsOf(hits))].slice(0, 10).findIndex((path) => gold.includes(path)) + 1;
      const quoted = quoteFrom(known, text)?.passages.some(({ path }) => gold.includes(path));
      return { ms, reciprocal: rank && 1 / rank, quoted: Number(!!quoted) };
    });
  const both = [measure(clean), measure(slipped)];
  const times = both[1]!.map(({ ms }) => ms);
  return [
    ...both.map((results) => average(results.map(({ reciprocal }) => reciprocal)).toFixed(3)),
    ...both.map((results) => `${Math.round(100 * average(results.map(({ quoted }) => quoted)))}%`),
    ...[average(times), Math.max(...times)].map((ms) => ms.toFixed(1)),
  ];
}

const quoteFrom = (known: Known, question: string, scope = sharedScope(known.corpus)) =>
  quote(
    question,
    known.keywords.search(question, { k: QUOTED_HITS, scope }),
    quoteOptions(known, question, scope),
  );

const pathsOf = (hits: Hit[]): string[] => hits.map(({ passage }) => passage.path);

/** The whole answer, with no regard to case, punctuation or spacing. */
function holds(text: string, answer: string): boolean {
  const plain = (some: string) =>
    some
      .toLowerCase()
      .replace(/[^\p{L}\p{N}]+/gu, ' ')
      .trim();
  return plain(answer) !== '' && plain(text).includes(plain(answer));
}

function share<T>(all: T[], test: (one: T) => boolean): string {
  const count = all.filter(test).length;
  return all.length === 0 ? '' : `${Math.round((100 * count) / all.length)}% (${count}/${all.length})`;
}
