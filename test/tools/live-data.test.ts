import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { DOCS, openWorld, REFUND } from '../rigs/assistant.js';
import { serveHttp } from '../rigs/http.js';
import { closing, tempFolder, writeFiles } from '../rigs/scope.js';

const STATUS = 'What is the current status of payments?';
const files = { ...DOCS, 'status.md': '# Status\n\nThe current status of payments is on the status page.' };
const withServer = (server: object) =>
  openWorld(
    { configDir: tempFolder({ 'mcp.yaml': JSON.stringify({ servers: { ops: server } }) }) },
    { files },
  );

async function withStatus(status: string, { timeoutMs = 5000, startMs = 0 } = {}) {
  const folder = tempFolder({ status, calls: '' });
  const args = [
    '--import',
    `data:text/javascript,await new Promise((started) => setTimeout(started, ${startMs}))`,
    '--import',
    import.meta.resolve('tsx'),
    join(import.meta.dirname, '../fakes/status-server.ts'),
  ];
  const world = await withServer({
    command: process.execPath,
    args,
    env: { STATUS_FOLDER: folder },
    tools: ['get_status', 'wipe'],
    timeoutMs,
  });
  return { ...world, folder, calls: () => readFileSync(join(folder, 'calls'), 'utf8') };
}

it(
  'cites a live result, keeps it briefly, and never answers a changed one from the cache',
  { tags: 'slow' },
  async () => {
    const { assistant, gemini, folder, calls } = await withStatus('Payments are up.');
    const first = await assistant.ask(STATUS);
    expect([first.text.includes('Payments are up.'), first.sources.map(({ path }) => path)]).toEqual([
      true,
      expect.arrayContaining(['mcp:ops/get_status']),
    ]);
    gemini.take();
    expect([(await assistant.ask(STATUS)).cache, calls()]).toEqual(['exact', 'get_status payments\n']);

    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 31_000 });
    onTestFinished(() => void vi.useRealTimers());
    expect([(await assistant.ask(STATUS)).cache, calls().split('\n').length, gemini.take()]).toEqual([
      'exact',
      3,
      [],
    ]);
    writeFiles(folder, { status: 'Payments are down.' });
    vi.setSystemTime(Date.now() + 31_000);
    expect((await assistant.ask(STATUS)).text).toContain('Payments are down.');
    expect(gemini.take()).toEqual(['generate']);
  },
);

it('calls no tool that is unlisted or says that it writes, whatever the model asks for', async () => {
  const { assistant, gemini, calls } = await withStatus('Secret.');
  expect((await assistant.ask(REFUND)).text).not.toContain('Live data');
  expect(gemini.calls.find(({ task }) => task === 'route')!.texts[0]).not.toMatch(/salary|wipe/i);
  gemini.script = ({ task }) =>
    task === 'route' ? '{"tool":2,"arguments":"{\\"subject\\":\\"all\\"}"}' : undefined;
  await assistant.ask('Wipe the salary database');
  expect(calls()).toBe('');
});

it('waits for a program that takes longer to start than a call may take', { tags: 'slow' }, async () => {
  const { assistant } = await withStatus('Payments are up.', { timeoutMs: 1500, startMs: 1600 });
  expect((await assistant.ask(STATUS)).text).toContain('Payments are up.');
});

it('caps the size of a result', { tags: 'slow' }, async () => {
  const { assistant, gemini } = await withStatus('Payments are up. '.repeat(50_000));
  await assistant.ask(STATUS);
  expect(gemini.calls.at(-1)!.texts[0]!.length).toBeLessThan(5000);
});

it.each(['hang', 'crash', 'error'])(
  'falls back to the documents, and says so, on a %s',
  { tags: 'slow' },
  async (status) => {
    const { assistant } = await withStatus(status);
    expect((await assistant.ask(STATUS)).text).toMatch(/on the status page[^]*Live data is unavailable/);
  },
);

it('says so too when the server never started, and only for questions that need it', async () => {
  const { assistant } = await withServer({ command: join(tempFolder(), 'missing'), tools: ['get_status'] });
  expect((await assistant.ask(STATUS)).text).toContain('Live data is unavailable');
  expect((await assistant.ask(REFUND)).text).not.toContain('Live data');
});

it('reaches a server over HTTP, with its headers', async () => {
  const remote = await openWorld(
    { apiToken: 'remote-token', host: '127.0.0.1' },
    { files: { 'moon.md': '# Moon\n\nThe moon base is open.' } },
  );
  const { port } = closing(await serveHttp(remote.assistant, { port: 0 }));
  const { assistant } = await withServer({
    url: `http://127.0.0.1:${port}/mcp`,
    headers: { Authorization: 'Bearer remote-token' },
    tools: ['search'],
  });
  expect((await assistant.ask('Can you search for the moon?')).text).toContain('The moon base is open.');
});
