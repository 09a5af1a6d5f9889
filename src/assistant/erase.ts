import { basename, relative, resolve, sep } from 'node:path';
import { z } from 'zod';
import { CURATED } from '../community/curated.js';
import type { Asking } from '../community/inbox/log-entry.js';
import type { Corpus } from '../knowledge/corpus.js';
import { sharingFault } from '../knowledge/sharing-fault.js';
import { UsageError } from '../platform/errors.js';
import { parseJson } from '../platform/json.js';
import type { Services } from '../services.js';
import type { Swept } from '../services/eraser.js';
import {
  answerMarks,
  hashMark,
  onOneLine,
  pageMark,
  questionMarks,
  Traces,
} from '../state/erasure/traces.js';

export interface Erasing {
  pages?: readonly string[];
  questions?: readonly string[];
}

export interface Erased {
  /** How many values went, by their kind's key in docs/storage.md. */
  removed: Record<string, number>;
  /** How many records lost only a part, such as a turn of a ticket's exchange. */
  trimmed: Record<string, number>;
  /** The taught answers that went, so that an admin can teach them again. */
  taught: { question: string; answer: string; spaces?: string[] }[];
  /** The named pages that the knowledge base still has. */
  stillThere: { source: string; path: string }[];
  /** Questions and pages in the log that resemble the named ones, and were left. */
  similar: string[];
  faults: string[];
}

const MOST_SIMILAR = 10;
/** It is more than the start by which a question is recognised. */
const SHOWN_CHARACTERS = 400;

/** Removes what these pages and questions have left in every store, here at once and on other replicas when they hear. */
export async function erase(services: Services, { pages = [], questions = [] }: Erasing): Promise<Erased> {
  const { eraser, reader, activity, knowledge } = services;
  const asked = questions.map((text) => reader.question(text).text);
  if (pages.length + asked.length === 0 || [...pages, ...asked].some((one) => !one.trim())) {
    throw new UsageError('Name what to erase, with --page PATH or --question TEXT. Neither may be empty.');
  }
  await eraser.catchUp().catch(() => {});
  await sharingFault(services);
  await activity.log.store.exchange();
  const askings = () => activity.log.store.all().filter((entry) => entry.type === 'question');
  const logged = askings();

  const pageMarks = marksOfPages(knowledge.corpus, pages, logged);
  const ownMarks = asked.flatMap(questionMarks);
  const ofQuestions = new Traces([{ marks: ownMarks, until: 0 }], (text) => reader.question(text).text);
  const own = logged.filter(({ question }) => ofQuestions.areIn(question, 0));
  const reused = new Set(logged.flatMap(({ cache, answer }) => (cache === 'paraphrase' ? answer : [])));
  const swept = await eraser.erase([
    ...pageMarks,
    ...ownMarks,
    // Conversations, answers and tickets of earlier releases do not name their pages, so the log's text finds them.
    ...logged.flatMap(({ sources, answer }) =>
      sources.some(({ path }) => pageMarks.has(pageMark(path))) ? answerMarks(answer) : [],
    ),
    ...own.map(({ hash }) => hashMark(hash)),
    // An answer that was written for the question may repeat its words, and a paraphrase was given it too.
    ...own.flatMap(({ answer, cache, outcome }) =>
      cache === 'none' && outcome === 'generated' && reused.has(answer) ? answerMarks(answer) : [],
    ),
  ]);
  return {
    ...summaryOf(swept),
    stillThere: documentsOf(knowledge.corpus).flatMap(({ source, path, url }) =>
      [path, url].some((name) => name && pageMarks.has(pageMark(name))) ? { source, path } : [],
    ),
    similar: similarAmong(askings(), pages, asked),
  };
}

const documentsOf = ({ db }: Corpus) =>
  db.all<{ source: string; path: string; url: string | null }>('SELECT source, path, url FROM documents');

/** A page may be named as answers cite it, by its link, by its file, or after its source's name. */
function marksOfPages(corpus: Corpus, pages: readonly string[], logged: Asking[]): Set<string> {
  const within = (page: string) =>
    corpus.sourceList().flatMap(({ name, kind }) => {
      if (kind === 'uploads') return page.startsWith(`${name}/`) ? page.slice(name.length + 1) : [];
      const path = relative(name, resolve(page)).replaceAll(sep, '/') || basename(name);
      return kind === 'folder' && !path.startsWith('../') && resolve(page) !== resolve(name, '..')
        ? path
        : [];
    });
  const marks = new Set(
    pages.flatMap((page) => [page, page.replace(/^\.\//, ''), ...within(page)]).map(pageMark),
  );
  for (const { path, url } of [...logged.flatMap(({ sources }) => sources), ...documentsOf(corpus)]) {
    if (url && marks.has(pageMark(url))) marks.add(pageMark(path));
  }
  return marks;
}

function similarAmong(logged: Asking[], pages: readonly string[], asked: readonly string[]): string[] {
  const wordsOf = (text: string) => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [text];
  const sought = asked.map(wordsOf);
  const holdsWords = (text: string) => sought.some((words) => words.every((word) => text.includes(word)));
  const names = pages.map((page) => basename(page).toLowerCase());
  const similar = logged
    .toReversed()
    .flatMap(({ question, sources }) => [
      ...(holdsWords(question.toLowerCase())
        ? [onOneLine(question).slice(0, SHOWN_CHARACTERS).toWellFormed()]
        : []),
      ...sources
        .map(({ path }) => path)
        .filter((path) => names.some((name) => path.toLowerCase().includes(name))),
    ]);
  return [...new Set(similar)].slice(0, MOST_SIMILAR);
}

function summaryOf({ entries, notes, records, transcripts, faults }: Swept) {
  const tally = (kinds: string[]) =>
    kinds.reduce<Record<string, number>>((sums, kind) => ({ ...sums, [kind]: (sums[kind] ?? 0) + 1 }), {});
  const gone = records.filter(({ trimmed }) => !trimmed);
  return {
    removed: tally([
      ...[...entries].flatMap(([kind, ids]) => [...ids].map(() => kind)),
      ...gone.map(({ kind }) => kind),
      ...[...notes].map((key) => key.slice(0, key.indexOf(':'))),
      ...Array<string>(transcripts).fill('transcripts'),
    ]),
    trimmed: tally(records.flatMap(({ kind, trimmed }) => (trimmed ? kind : []))),
    taught: gone.flatMap(
      ({ kind, value }) => (kind.startsWith(CURATED.key) && parseJson(taughtSchema, value)) || [],
    ),
    faults,
  };
}

const taughtSchema = z.object({
  question: z.string(),
  answer: z.string(),
  spaces: z.array(z.string()).optional(),
});
