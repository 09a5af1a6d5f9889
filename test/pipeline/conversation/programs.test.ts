import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { expect, it } from 'vitest';
import { createAssistant } from '../../../src/index.js';
import { openWorld } from '../../rigs/assistant.js';
import { API_TOKEN } from '../../rigs/environment.js';
import { serveHttp } from '../../rigs/http.js';
import { closing, tempFolder } from '../../rigs/scope.js';
import { E12, PRINTER, stepByStep, STEPS } from '../../rigs/troubleshooting.js';

it('takes `clarify` over HTTP, MCP and the library', async () => {
  const { assistant, gemini } = await openWorld(
    { apiToken: API_TOKEN, host: '127.0.0.1' },
    { files: PRINTER },
  );
  gemini.script = ({ task, texts }) =>
    task === 'generate' && texts.join().includes('ASK_BACK')
      ? 'ASK_BACK: Which one?\n1. Ink\n2. Laser'
      : undefined;
  const library = closing(await createAssistant({ ...assistant.settings, logLevel: 'error' }));
  const http = closing(await serveHttp(assistant, { port: 0 }));
  const [url, headers] = [`http://127.0.0.1:${http.port}`, { authorization: `Bearer ${API_TOKEN}` }];
  const mcp = closing(new Client({ name: 'test', version: '1' }));
  await mcp.connect(new StreamableHTTPClientTransport(new URL(`${url}/mcp`), { requestInit: { headers } }));
  const answers = async (options: { clarify?: boolean }) => [
    await (
      await fetch(`${url}/query`, {
        method: 'POST',
        headers,
        body: JSON.stringify({ query: E12, ...options }),
      })
    ).json(),
    (await mcp.callTool({ name: 'ask', arguments: { question: E12, ...options } })).structuredContent,
    await library.ask(E12, options),
  ];
  expect(await answers({ clarify: true })).toMatchObject(
    Array(3).fill({ kind: 'clarify', choices: ['Ink', 'Laser'] }),
  );
  expect(await answers({})).toMatchObject(Array(3).fill({ kind: 'generated' }));
});

it("tells an operator's own prompts of intents and next steps, and stores the step in no cache entry", async () => {
  const configDir = tempFolder({
    'prompts/follow-up.md': 'Make it stand alone.',
    'prompts/generate.md': 'Answer, and cite as [S1].',
    'prompts/reminders.yaml': 'style: Do as the style block says.',
  });
  const { assistant, gemini, another } = await openWorld({ configDir }, { files: PRINTER });
  gemini.script = stepByStep({ 'no joy': { question: 'Why does error E12 stay?', intent: 'problem' } });
  const troubleshoot = async (one: typeof assistant, chat: string) => {
    await one.ask(E12, { chat });
    gemini.take();
    return one.ask('no joy', { chat });
  };
  expect(await troubleshoot(assistant, 'a')).toMatchObject({ text: `${STEPS[1]} [1]`, personal: true });
  const prompts = gemini.calls.map(({ texts }) => texts.join()).join();
  expect(prompts).toMatch(/stand alone[^]*message's intent[^]*cite as[^]*next step/);
  await troubleshoot(await another(), 'b');
  expect(gemini.take()).toContain('generate');
});

it.each([{}, { intent: null }, { intent: 'complaint' }])(
  'takes a follow-up with %j for a question',
  async (more) => {
    const { assistant, gemini } = await openWorld({}, { files: PRINTER });
    gemini.script = stepByStep({ 'the other one': { question: 'What does error E40 mean?', ...more } });
    await assistant.ask(E12, { chat: 'a' });
    const answer = await assistant.ask('the other one', { chat: 'a' });
    expect([answer.text, answer.personal]).toEqual([expect.stringContaining('paper jam'), undefined]);
  },
);

it('answers a wish for a person from the documents where there is nobody to hand over to', async () => {
  const files = { ...PRINTER, 'contact.md': '# Contact\n\nTo reach a technician, ring the workshop.\n' };
  const { assistant, gemini } = await openWorld({}, { files });
  gemini.script = stepByStep({
    'send someone': { question: 'How do I reach a technician?', intent: 'human' },
  });
  await assistant.ask(E12, { chat: 'a' });
  expect((await assistant.ask('send someone', { chat: 'a' })).text).toContain('workshop');
});
