import { resolve } from 'node:path';
import type { Log } from '../log.js';
import type { Settings } from '../settings.js';
import { Sqlite } from '../sqlite.js';
import { Corpus } from './corpus.js';
import { KeywordIndex } from './keyword-index.js';
import { LocalVectorIndex } from './local-vector-index.js';
import { KNOWLEDGE_MIGRATIONS } from './schema.js';
import type { VectorIndex } from './vector-index.js';

export interface Knowledge {
  corpus: Corpus;
  keywords: KeywordIndex;
  /** Absent when there is no embedding model. */
  vectors: VectorIndex | undefined;
  /**
   * Brings this file and the copies in Redis up to date with each other, now. Rejects when Redis cannot be
   * reached; local changes are then delivered later. With nothing in Redis it does nothing.
   */
  share(): Promise<void>;
  close(): Promise<void>;
}

export function openCorpus(dataDir: string): Corpus {
  return new Corpus(new Sqlite(resolve(dataDir, 'knowledge.db'), KNOWLEDGE_MIGRATIONS));
}

/** `space` names the embedding model and width in use. */
export function openKnowledge(settings: Settings, space: string | undefined, log: Log): Promise<Knowledge> {
  const corpus = openCorpus(settings.dataDir);
  const vectors = space === undefined ? undefined : new LocalVectorIndex(corpus, space);
  log.debug('Opened the knowledge base.', { path: corpus.db.path });
  return Promise.resolve({
    corpus,
    keywords: new KeywordIndex(corpus),
    vectors,
    share: () => Promise.resolve(),
    async close() {
      await vectors?.close();
      corpus.db.close();
    },
  });
}
