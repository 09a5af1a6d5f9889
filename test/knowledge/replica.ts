import { createHash } from 'node:crypto';
import { z } from 'zod';
import type { Source } from '../../src/knowledge/corpus.js';
import { openKnowledge } from '../../src/knowledge/open.js';
import { textHash, type Content, type Tags } from '../../src/knowledge/passage.js';
import { publish } from '../../src/knowledge/publish.js';
import { RECORD } from '../../src/state/kind.js';
import { Records } from '../../src/state/records.js';
import { storeVectors, unembeddedPassages } from '../../src/knowledge/vectors/table.js';
import { createLog } from '../../src/platform/log.js';
import { readSettings, type Settings } from '../../src/platform/settings.js';
import { toUnit } from '../../src/knowledge/vectors/arithmetic.js';
import { capturedLog, closing, tempFolder } from '../rigs/scope.js';
import { sharedScope } from './shared-scope.js';

export const EMBEDDER = 'model-a/32';

/** A direction of its own for each text and each embedding model. */
export const vectorOf = (text: string, embedderId = EMBEDDER) =>
  toUnit(new Int8Array(createHash('sha256').update(`${embedderId} ${text}`).digest()));

/** `count` pages of one passage each. */
export const pages = (count: number, word = 'page') =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => [`${i}.md`, `${word} number ${i}`]));

/** A passage a line. */
const contentOf = (path: string, text: string): Content => ({
  title: path,
  chunks: text.split('\n').map((line) => ({ heading: '', text: line })),
});

export type Replica = Awaited<ReturnType<typeof openReplica>>;

/** The knowledge base with the steps that an ingest takes on it. `embedderId: null` is a process with no model key. */
export async function openReplica({
  embedderId = EMBEDDER,
  ...options
}: Partial<Settings> & { embedderId?: string | null }) {
  const settings = readSettings({}, { dataDir: tempFolder(), redisTimeoutMs: 2000, ...options });
  const log = capturedLog();
  const knowledge = closing(await openKnowledge(settings, embedderId ?? undefined, createLog(settings, log)));
  const { corpus } = knowledge;

  async function embed(texts: string[]) {
    if (!embedderId) return;
    const all = [...texts, ...unembeddedPassages(corpus.db, embedderId).map((passage) => passage.text)];
    await storeVectors(
      corpus.db,
      embedderId,
      all.map((text) => [textHash({ heading: '', text }), vectorOf(text, embedderId)]),
    );
  }

  async function update(source: Source, files: Record<string, string>, drop: string[]) {
    await embed(Object.values(files).flatMap((text) => text.split('\n')));
    const put = Object.entries(files).map(([path, text]) => ({
      path,
      stamp: 'read',
      content: contentOf(path, text),
    }));
    await publish(corpus, [{ kind: 'update', source, put, drop }], embedderId ?? undefined);
  }

  return {
    ...knowledge,
    dataDir: settings.dataDir,
    logged: log.lines,
    notes: new Records(corpus.db, {
      ...RECORD,
      name: '',
      key: 'note',
      schema: z.string(),
      retention: 'forever',
      backup: false,
    }),
    update,
    /** Makes a source hold exactly these files. */
    ingest(name: string, files: Record<string, string>, tags: Tags = {}) {
      const gone = corpus.documents(name).flatMap(({ path }) => (path in files ? [] : [path]));
      return update({ name, kind: 'folder', tags }, files, gone);
    },
    upload: (files: Record<string, string>, drop: string[] = []) =>
      update({ name: 'uploads', kind: 'uploads', tags: {} }, files, drop),
    remove: (name: string) => publish(corpus, [{ kind: 'remove', name }]),
    embedMissing: () => embed([]).then(() => publish(corpus, [], embedderId ?? undefined)),
    texts: () =>
      corpus.db.all<{ text: string }>('SELECT text FROM passages ORDER BY text').map((row) => row.text),
    async nearest(text: string, k = 1, tags?: Tags) {
      const hits = await knowledge.vectors!.search(vectorOf(text, embedderId!), {
        k,
        scope: sharedScope(corpus, tags),
      });
      return hits.map((hit) => hit.passage.text);
    },
  };
}
