import { resolve } from 'node:path';
import { messageOf } from '../platform/errors.js';
import type { Health } from '../platform/health.js';
import type { Log } from '../platform/log.js';
import type { Settings } from '../platform/settings.js';
import { Sqlite } from '../storage/sqlite.js';
import { Copies } from './copies/copies.js';
import { Corpus } from './corpus.js';
import { keepErasing } from './erasure.js';
import { KeywordIndex } from './keywords/keyword-index.js';
import type { RedisCopies } from './redis-copies.js';
import { SHARED_TABLES } from './replication/schema.js';
import type { Waiting } from './replication/waiting.js';
import { KNOWLEDGE_MIGRATIONS } from './schema.js';
import { Spaces, type FixedSpaces } from './spaces/spaces.js';
import { LocalVectorIndex } from './vectors/local-vector-index.js';
import type { VectorIndex } from './vectors/vector-index.js';

export interface Knowledge {
  corpus: Corpus;
  spaces: Spaces;
  /** The translations and versions of pages. */
  copies: Copies;
  keywords: KeywordIndex;
  /** Absent when there is no embedding model. */
  vectors: VectorIndex | undefined;
  /**
   * Brings this file and the copies in Redis up to date with each other, now. Rejects when Redis cannot be
   * reached; local changes are then delivered later. With nothing in Redis it does nothing.
   */
  share(): Promise<void>;
  /** Why nobody may be served yet. Only a replica whose file has never read the shared records has a reason. */
  waiting(): Waiting | undefined;
  close(): Promise<void>;
}

const [FIRST_MIGRATION, ...LATER_MIGRATIONS] = KNOWLEDGE_MIGRATIONS;
const MIGRATIONS = [FIRST_MIGRATION + SHARED_TABLES, ...LATER_MIGRATIONS];

export function openCorpus(dataDir: string): Corpus {
  return new Corpus(new Sqlite(resolve(dataDir, 'knowledge.db'), MIGRATIONS));
}

/** `embedderId` names the embedding model and width in use. */
export async function openKnowledge(
  settings: Settings,
  embedderId: string | undefined,
  log: Log,
  health?: Health,
  fixed?: FixedSpaces,
): Promise<Knowledge> {
  const corpus = openCorpus(settings.dataDir);
  const { db } = corpus;
  let copies: RedisCopies | undefined;
  try {
    if (settings.knowledgeStore === 'redis' || settings.vectorIndex === 'redis') {
      copies = await (await import('./redis-copies.js')).RedisCopies.open(corpus, settings, embedderId, log);
      if (health) copies.reportTo(health);
    }
  } catch (error) {
    db.close();
    throw error;
  }
  const vectors =
    copies?.vectors ?? (embedderId === undefined ? undefined : new LocalVectorIndex(corpus, embedderId));
  const spaces = new Spaces(corpus, fixed);
  // What a waiting replica wrote would pass for later than the admins' choices. Its first sync stores them.
  if (!copies?.waiting()) {
    await spaces
      .storeFixed()
      .catch((error) => log.warn(`Cannot store the spaces of spaces.yaml: ${messageOf(error)}`));
  }
  const erasing = await keepErasing(db);
  log.debug('Opened the knowledge base.', { path: db.path });

  let closed: Promise<void> | undefined;
  const close = async () => {
    await Promise.all([copies?.close(), vectors?.close()]);
    await erasing.stop();
    await db.drain();
    db.close();
  };
  return {
    corpus,
    spaces,
    copies: new Copies(corpus),
    keywords: new KeywordIndex(corpus),
    vectors,
    share: async () => copies?.share(),
    waiting: () => copies?.waiting(),
    close: () => (closed ??= close()),
  };
}
