import type { Sqlite } from '../../storage/sqlite.js';
import { forms, isTerm, stored } from '../../text/analysis/terms.js';
import { detectLanguage } from '../../text/analysis/language.js';
import { ROW_FORMS } from './postings.js';
import type { Content } from '../passage.js';

/** A document as the keyword index stores it. */
interface Analysis {
  /** For each passage, its forms, where its heading ends among them, and how many terms its text has. */
  rows: { text: string; headingEnd: number; length: number }[];
  languages: string;
  titleEnd: number;
}

/** Makes a row of forms for each passage: its heading, then its text. The first row opens with the title and path. */
function analyseDocument(path: string, { title, chunks }: Content): Analysis {
  const detected = chunks.map(({ heading, text }) => detectLanguage(`${heading}\n${text}`));
  const usual = detected.find(Boolean) ?? detectLanguage(title) ?? 'en';
  const name = forms(`${title} ${pathWords(path)}`, usual).slice(0, ROW_FORMS);
  const rows = chunks.map(({ heading, text }, at) => {
    const language = detected[at] ?? usual;
    const head = [...(at === 0 ? name : []), ...forms(belowTitle(heading, title), language)];
    const row = [...head, ...forms(text, language)].slice(0, ROW_FORMS);
    const headingEnd = Math.min(head.length, ROW_FORMS);
    return {
      text: row.map(stored).join(' '),
      headingEnd,
      length: row.slice(headingEnd).filter(isTerm).length,
    };
  });
  const languages = new Set(detected.map((language) => language ?? usual));
  return { rows, languages: [...languages].join(' '), titleEnd: name.length };
}

/** `passages` are the ids of the document's passages. They rise, and no other document's lie between them. */
export function indexDocument(
  db: Sqlite,
  document: number,
  passages: readonly number[],
  path: string,
  content: Content,
): void {
  const { rows, languages, titleEnd } = analyseDocument(path, content);
  if (rows.length === 0) return;
  const layout = rows.flatMap(({ text, headingEnd, length }, at) => {
    db.run('INSERT INTO passage_terms (rowid, terms) VALUES (?, ?)', passages[at]!, text);
    return [passages[at], headingEnd, length];
  });
  db.run(
    'INSERT INTO term_layouts VALUES (?, ?, ?, ?)',
    document,
    languages,
    titleEnd,
    JSON.stringify(layout),
  );
}

/** Call while the document's passages are still there. */
export function unindexDocument(db: Sqlite, document: number): void {
  db.run('DELETE FROM passage_terms WHERE rowid IN (SELECT id FROM passages WHERE document = ?)', document);
  db.run('DELETE FROM term_layouts WHERE document = ?', document);
}

function pathWords(path: string): string {
  return path.replace(/^https?:\/\/[^/]*|\.\w{1,5}$/g, '').replace(/[-_.]|%[\da-f]{2}/gi, ' ');
}

function belowTitle(heading: string, title: string): string {
  return `${heading} > `.startsWith(`${title} > `) ? heading.slice(title.length) : heading;
}
