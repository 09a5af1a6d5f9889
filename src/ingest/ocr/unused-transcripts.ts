import type { Corpus } from '../../knowledge/corpus.js';
import { inTurns } from '../../platform/concurrency/own-turn.js';
import { Records } from '../../state/records.js';
import { mayNeedOcr, TRANSCRIPTS } from './ocr.js';

const wordsIn = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];

/**
 * Deletes what OCR read from pages that are gone, and gives how many. A transcript does not name its document, so it
 * stays only if one document has all its words. One that goes needlessly is read again when its file next changes.
 */
export async function deleteUnusedTranscripts(corpus: Corpus): Promise<number> {
  const transcripts = new Records(corpus.db, TRANSCRIPTS);
  const unused = new Map([...transcripts.list()].map(([key, text]) => [key, wordsIn(text)]));
  const scans = corpus
    .sourceNames()
    .flatMap((source) =>
      corpus.documents(source).flatMap(({ path }) => (mayNeedOcr(path) ? { source, path } : [])),
    );
  for await (const { source, path } of inTurns(scans, 1)) {
    if (unused.size === 0) break;
    const { title = '', chunks = [] } = corpus.content(source, path) ?? {};
    const held = new Set([title, ...chunks.flatMap(({ heading, text }) => [heading, text])].flatMap(wordsIn));
    for (const [key, words] of unused) if (words.every((word) => held.has(word))) unused.delete(key);
  }
  return unused.size > 0 ? transcripts.delete(...unused.keys()) : 0;
}
