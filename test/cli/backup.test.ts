import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { DOCS, openAssistant } from '../rigs/assistant.js';
import { runCommand } from '../rigs/command.js';
import { environmentOf, MAIN } from '../rigs/environment.js';
import { freePort } from '../rigs/ports.js';
import { tempFolder } from '../rigs/scope.js';

const PAGE_BYTES = 4096;
const TABLE_LEAF = 0x0d;

/** An install with twelve long answers, two uploads and a migration, and a good backup of it. */
async function withBackup() {
  const assistant = await openAssistant();
  for (let n = 0; n < 12; n++) await assistant.teach(`What is plan ${n}?`, `Answer-${n} `.repeat(150), '7');
  for (const word of ['otters', 'voles']) {
    const chunks = Array.from({ length: 6 }, () => ({ heading: '', text: `About-${word} `.repeat(200) }));
    await assistant.services.ingestor.addUploads([{ path: `${word}.md`, content: { title: word, chunks } }]);
  }
  await assistant.migrateChat(-5, -1005);
  const good = (await assistant.exportData()).json;
  await assistant.close();
  const cwd = tempFolder({ 'backup.json': good });
  const read = (name = 'backup.json') => readFileSync(join(cwd, name), 'utf8');
  return { cwd, good, read, dataDir: assistant.settings.dataDir };
}

it('prints the counts, and carries supergroup migrations', { tags: 'slow' }, async () => {
  const { cwd, dataDir, read } = await withBackup();
  expect(await runCommand(['export', 'new.json'], { dataDir }, { cwd })).toMatchObject({
    code: 0,
    stdout: 'Exported 13 records and 2 uploads to new.json.\n',
  });
  const restored = await openAssistant();
  await restored.importData(read('new.json'));
  expect(restored.currentChatId(-5)).toBe(-1005);
});

it(
  'fails and keeps the backup when DATA_DIR is wrong, Redis is down or the disk is full',
  { tags: 'slow' },
  async () => {
    const { cwd, dataDir, good, read } = await withBackup();
    const other = await openAssistant();
    await other.ingest([tempFolder(DOCS)]);
    const redisUrl = `redis://127.0.0.1:${await freePort()}`;
    for (const [settings, cause] of [
      [{ dataDir: join(cwd, 'typo') }, 'Check DATA_DIR'],
      [{ dataDir: other.settings.dataDir }, 'Check DATA_DIR'],
      [{ dataDir: tempFolder(), knowledgeStore: 'redis', redisUrl }, 'Redis is down'],
    ] as const) {
      const { code, stderr } = await runCommand(['export', 'backup.json'], settings, { cwd });
      expect([code, stderr, read()]).toEqual([1, expect.stringContaining(cause), good]);
    }

    // No file may pass 45 KB, which is room for SQLite's shared memory and not for the export.
    for (const target of ['backup.json', '> piped.json']) {
      const limited = `ulimit -f 45; exec "$0" "$1" export ${target}`;
      const { status, stderr } = spawnSync('bash', ['--norc', '-c', limited, process.execPath, MAIN], {
        cwd,
        env: { ...environmentOf({ dataDir }), PATH: process.env.PATH },
        encoding: 'utf8',
      });
      expect([status, stderr]).toEqual([1, expect.stringContaining('Cannot write')]);
    }
    expect([read(), readdirSync(cwd)]).toEqual([good, ['backup.json', 'piped.json']]);
  },
);

it(
  'exports what a damaged file still gives, beside the good backup, and names the rest',
  { tags: 'slow' },
  async () => {
    const { cwd, dataDir, good, read } = await withBackup();
    const file = readFileSync(join(dataDir, 'knowledge.db'));
    for (const text of ['Answer-5 Answer-5', 'About-otters About-otters']) {
      for (let page = 0; page < file.length; page += PAGE_BYTES) {
        const bytes = file.subarray(page, page + PAGE_BYTES);
        if (bytes[0] === TABLE_LEAF && bytes.includes(text)) bytes.fill(0xff);
      }
    }
    writeFileSync(join(dataDir, 'knowledge.db'), file);

    const { code, stderr } = await runCommand(['export', 'backup.json'], { dataDir }, { cwd });
    expect([code, stderr, read()]).toEqual([1, expect.stringContaining('the upload otters.md'), good]);
    expect(existsSync(join(cwd, 'backup.json.partial'))).toBe(true);
    const restored = await openAssistant();
    await restored.importData(read('backup.json.partial'));
    const named = stderr.match(/the "curated" record/g)!.length;
    expect([restored.uploads(), restored.curatedAnswers().length]).toEqual([['voles.md'], 12 - named]);
    expect(named).toBeLessThan(5);
  },
);

it('fails an import or a removal that Redis did not take', { tags: 'slow' }, async () => {
  const { cwd, dataDir } = await withBackup();
  const settings = {
    dataDir,
    knowledgeStore: 'redis',
    redisUrl: `redis://127.0.0.1:${await freePort()}`,
  } as const;
  writeFileSync(join(cwd, 'none.json'), '{"askonce":"export","format":1,"records":[],"uploads":[]}');
  for (const args of [
    ['import', 'none.json'],
    ['remove', 'voles.md'],
  ]) {
    expect(await runCommand(args, settings, { cwd })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('is lost if DATA_DIR'),
    });
  }
});
