import { join } from 'node:path';
import Database from 'libsql';
import MiniSearch from 'minisearch';
import { exactSearch, MetricKind } from 'usearch';
import { Trace } from '../../src/cache/trace.js';
import type { Corpus } from '../../src/knowledge/corpus.js';
import { textHash, type Chunk } from '../../src/knowledge/passage.js';
import { publish } from '../../src/knowledge/publish.js';
import { toUnit } from '../../src/knowledge/vectors/arithmetic.js';
import { storeVectors } from '../../src/knowledge/vectors/table.js';
import { search } from '../../src/pipeline/stages/retrieval.js';
import { compare, mean, printTable, timed } from './report.js';
import { linesOf, Rig, seeded } from './rig.js';

const WIDTH = 768;
const K = 20;

const passagesOf = ({ db }: Corpus) =>
  db.all<Chunk & { id: number }>('SELECT id, heading, text FROM passages');

/** Every word of the question, joined by OR and ranked by BM25, in memory. */
function plainFts(passages: Chunk[]): (question: string) => unknown {
  const db = new Database(':memory:');
  db.exec('CREATE VIRTUAL TABLE plain USING fts5 (heading, text); BEGIN');
  const insert = db.prepare('INSERT INTO plain VALUES (?, ?)');
  for (const { heading, text } of passages) insert.run([heading, text]);
  db.exec('COMMIT');
  const select = db.prepare(`SELECT rowid FROM plain WHERE plain MATCH ? ORDER BY rank LIMIT ${K}`);
  return (question) =>
    select.all([
      question
        .match(/\w+/g)!
        .map((word) => `"${word}"`)
        .join(' OR '),
    ]);
}

/** The mean of a first pass, in which no question repeats, and the slowest search in it. */
async function timeEach(
  questions: string[],
  search: (question: string) => unknown,
): Promise<{ ms: number; worst: number }> {
  await search('How does one warm up an index?');
  const times = [];
  for (const question of questions) times.push(await timed(() => search(question)));
  return { ms: mean(times), worst: Math.max(...times) };
}

export async function searchBench(dataFolder: string): Promise<void> {
  const questions = linesOf(dataFolder, 'aws-docs').map(({ question }) => question);
  const documents = await Rig.run(async (rig) => {
    const assistant = await rig.assistant({}, join(dataFolder, 'aws-docs/docs'));
    const { corpus } = assistant.services.knowledge;
    const passages = passagesOf(corpus);
    const mini = new MiniSearch({ fields: ['heading', 'text'] });
    mini.addAll(passages);
    const own = await timeEach(questions, (question) => assistant.search(question, { k: K }));
    const [fts, peer] = [
      await timeEach(questions, plainFts(passages)),
      await timeEach(questions, (question) => mini.search(question).slice(0, K)),
    ];
    compare('Keyword search: time, against plain FTS5', own.ms, fts.ms);
    printTable([
      ['Keyword search on aws-docs, ms', 'Plain FTS5', 'MiniSearch'],
      [own, fts, peer].map(({ ms }) => ms.toFixed(1)),
    ]);
    const [{ name }] = corpus.sources() as [ReturnType<Corpus['sources']>[number]];
    return corpus.documents(name).map(({ path }) => corpus.content(name, path)!);
  });

  const table = [
    ['Passages', 'Hybrid search, ms', 'Slowest', 'usearch scan', 'Plain FTS5', 'Against their sum'],
  ];
  for (const size of [10_000, 100_000]) {
    await Rig.run(async (rig) => {
      const { services } = await rig.assistant((await rig.world()).settings);
      const { corpus, vectors } = services.knowledge;
      const put = [];
      for (let count = 0, n = 0; count < size; n++) {
        const content = documents[n % documents.length]!;
        const chunks = content.chunks
          .slice(0, size - count)
          .map((chunk) => ({ ...chunk, text: `${chunk.text} copy${n}` }));
        put.push({ path: `${n}.md`, stamp: '', content: { ...content, chunks } });
        count += chunks.length;
      }
      const random = seeded(3);
      const randomVector = () => toUnit(Float32Array.from({ length: WIDTH }, () => random() - 0.5));
      const chunks = put.flatMap(({ content }) => content.chunks);
      const matrix = new Float32Array(size * WIDTH);
      chunks.forEach((_, at) => matrix.set(randomVector(), at * WIDTH));
      const embedderId = services.models.embedder!.id;
      await storeVectors(
        corpus.db,
        embedderId,
        chunks.map((chunk, at) => [textHash(chunk), matrix.subarray(at * WIDTH, (at + 1) * WIDTH)]),
      );
      await publish(
        corpus,
        [{ kind: 'update', source: { name: 'copies', kind: 'folder', tags: {} }, put, drop: [] }],
        embedderId,
      );
      await vectors!.refresh();

      // The question's vector is at hand for both sides, so neither pays for the embedding.
      const query = randomVector();
      const own = await timeEach(questions, (text) =>
        services.pipeline.withContext({}, (run) => {
          const question = run.reader.question(text);
          run.vectors.set(question.hash, Promise.resolve({ embedderId: embedderId, vector: query }));
          return search(run, question, K, new Trace());
        }),
      );
      const scan = await timeEach(questions, () => exactSearch(matrix, query, WIDTH, K, MetricKind.Cos, 1));
      const fts = await timeEach(questions, plainFts(chunks));
      const ratio = compare(
        `Hybrid search at ${size.toLocaleString('en')}: time, against usearch plus FTS5`,
        own.ms,
        scan.ms + fts.ms,
      );
      table.push([
        size.toLocaleString('en'),
        ...[own.ms, own.worst, scan.ms, fts.ms].map((ms) => ms.toFixed(1)),
        ratio,
      ]);
    });
  }
  printTable(table);
}
