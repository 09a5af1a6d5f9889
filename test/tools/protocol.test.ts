import { expect, it } from 'vitest';
import { textOfResult } from '../../src/tools/tool-result.js';
import { ToolUnavailable } from '../../src/tools/tool-server.js';
import { openAssistant } from '../rigs/assistant.js';
import { moveClock } from '../rigs/clock.js';
import { closing, tempFolder } from '../rigs/scope.js';
import { FakeMcp } from './mcp-server.js';

async function start(tools = ['status']) {
  const server = closing(await new FakeMcp().listen());
  const configDir = tempFolder({
    'mcp.yaml': JSON.stringify({ servers: { ops: { url: server.url, tools } } }),
  });
  return { server, liveTools: (await openAssistant({ configDir })).services.liveTools };
}

const text = (said: string) => ({ type: 'text', text: said });

it.each([
  [{ content: [{ type: 'resource', resource: { uri: 'fees://card', text: 'Two percent' } }] }, 'Two percent'],
  [{ content: [text('One row.')], structuredContent: { fee: 2 } }, 'One row.\n{"fee":2}'],
  [{ content: [text('{ "fee": 2 }')], structuredContent: { fee: 2 } }, '{ "fee": 2 }'],
  [
    { content: [text('x'.repeat(9000))], structuredContent: { fee: 2 } },
    expect.stringContaining('{"fee":2}'),
  ],
  [{ content: [{ type: 'image', data: '' }] }, undefined],
])('reads all the text of a result, once (%#)', (result, wanted) => {
  expect(textOfResult(result)).toEqual(wanted);
});

it('trusts readOnlyHint over destructiveHint, and shows a long schema whole', async () => {
  const { server, liveTools } = await start(['reads', 'wipes']);
  const inputSchema = {
    type: 'object',
    properties: { city: { enum: Array.from({ length: 900 }, (_, n) => n) } },
  };
  const description = 'Long. '.repeat(2000);
  server.tools = [
    { name: 'reads', description, inputSchema, annotations: { readOnlyHint: true, destructiveHint: true } },
    { name: 'wipes', inputSchema, annotations: { destructiveHint: true } },
  ];
  const tools = await liveTools.list({ spaces: [] });
  const [prose, schema] = tools[0]!.description.split('\nArguments: ');
  expect([tools.length, prose!.length < 2000, JSON.parse(schema!)]).toEqual([1, true, inputSchema]);
});

it('connects again, once for all calls in hand, when the session has expired', async () => {
  const { server, liveTools } = await start();
  const [tool] = await liveTools.list({ spaces: [] });
  server.sessions.clear();
  expect(await Promise.all([tool!.call({}), tool!.call({}), tool!.call({})])).toEqual(['Up.', 'Up.', 'Up.']);
  expect(server.opened).toBe(2);
});

it('never calls a tool that turns out to write, though it was offered while its server was out of reach', async () => {
  const { server, liveTools } = await start(['wipes']);
  server.tools = [{ name: 'wipes', inputSchema: { type: 'object' }, annotations: { readOnlyHint: false } }];
  server.refusesToken = true;
  const [tool] = await liveTools.list({ spaces: [] });
  server.refusesToken = false;
  moveClock(60_000);
  await expect(tool!.call({})).rejects.toThrow(ToolUnavailable);
  expect([server.opened, await liveTools.list({ spaces: [] })]).toEqual([1, []]);
});
