import type { Sqlite } from '../../storage/sqlite.js';
import { forms, isTerm, stored } from '../../text/analysis/terms.js';
import { detectLanguage } from '../../text/analysis/language.js';
import { ROW_FORMS } from './postings.js';
import type { Chunk } from '../passage.js';

export interface IndexedDocument {
  id: number;
  path: string;
  title: string;
  /** In order, with rising ids that no other document's lie between. */
  passages: (Chunk & { id: number })[];
}

/** Writes a row of forms for each passage: its heading, then its text. The first row opens with the title and path. */
export function indexDocument(db: Sqlite, { id, path, title, passages }: IndexedDocument): void {
  if (passages.length === 0) return;
  const detected = passages.map(({ heading, text }) => detectLanguage(`${heading}\n${text}`));
  const usual = detected.find(Boolean) ?? detectLanguage(title) ?? 'en';
  const name = forms(`${title} ${pathWords(path)}`, usual).slice(0, ROW_FORMS);
  const layout = passages.flatMap((passage, at) => {
    const language = detected[at] ?? usual;
    const head = (at === 0 ? name : []).concat(forms(belowTitle(passage.heading, title), language));
    const row = head.concat(forms(passage.text, language)).slice(0, ROW_FORMS);
    db.run('INSERT INTO passage_terms (rowid, terms) VALUES (?, ?)', passage.id, row.map(stored).join(' '));
    return [passage.id, Math.min(head.length, ROW_FORMS), row.slice(head.length).filter(isTerm).length];
  });
  const languages = new Set(detected.map((language) => language ?? usual));
  db.run(
    'INSERT INTO term_layouts VALUES (?, ?, ?, ?)',
    id,
    [...languages].join(' '),
    name.length,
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
