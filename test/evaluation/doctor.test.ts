import { expect, it } from 'vitest';
import type { Finding } from '../../src/evaluation/doctor/finding.js';
import { checkModels } from '../../src/evaluation/doctor/models.js';
import { checkRedis } from '../../src/evaluation/doctor/storage.js';
import type { Settings } from '../../src/platform/settings.js';
import { FakeGemini } from '../fakes/gemini.js';
import type { Behaviour } from '../fakes/model-server.js';
import { FakeOpenAi } from '../fakes/openai.js';
import { openAssistant } from '../rigs/assistant.js';
import { RedisServer } from '../rigs/redis-server.js';
import { closing, tempFolder } from '../rigs/scope.js';
import { FakeMcp } from '../tools/mcp-server.js';

const KEY = 'own-secret-key';

async function start(behaviour?: Behaviour, more: Partial<Settings> = {}) {
  const gemini = closing(await new FakeGemini(behaviour).listen());
  const assistant = await openAssistant({ geminiApiKey: KEY, geminiBaseUrl: gemini.url, ...more });
  const { models, pipeline, settings } = assistant.services;
  return { gemini, assistant, faults: () => faultsIn(checkModels(models, pipeline, settings)) };
}

async function faultsIn(findings: AsyncIterable<Finding>) {
  const faults: string[] = [];
  for await (const { status, check, detail } of findings) {
    if (status !== 'ok') faults.push(`${status} ${check}: ${detail}`);
  }
  return faults;
}

it('fails a model that cannot do its work, each time that it is asked', async () => {
  const { gemini, faults } = await start();
  expect(await faults()).toEqual([]);
  for (const [task, reply, flaw] of [
    [
      'validate',
      '{"scores":[{"id":1,"score":9},{"id":2,"score":0},{"id":3,"score":9}]}',
      'nonsense as relevant',
    ],
    ['validate', '{"scores":[{"id":1,"score":0},{"id":2,"score":0},{"id":3,"score":0}]}', 'as irrelevant'],
    ['generate', 'NOT_FOUND', 'cannot cite'],
    ['generate', 'The library opens at nine.', 'cannot cite'],
    ['generate', 'The library opens at nine [S1].', 'cannot cite'],
    ['generate', 'Parking is free [S1].', 'cannot decline'],
    ['match', '{"same":1}', 'opposites for paraphrases'],
    ['rerank', 'I cannot.', 'did not have the form'],
  ]) {
    gemini.script = (call) => (call.task === task ? reply : undefined);
    expect(await faults()).toContainEqual(expect.stringMatching(`^fail .*${task} prompt: .*${flaw}`));
  }
});

it('waits out a per-minute limit, and passes', { tags: 'slow' }, async () => {
  const { gemini, faults } = await start();
  // Longer than a question would wait.
  gemini.retryDelaySeconds = 5.2;
  gemini.fault = () => (gemini.calls.length === 2 ? 'per-minute' : undefined);
  expect(await faults()).toEqual([]);
});

it("finds a small context, and shows the provider's own words", async () => {
  const { faults } = await start({ limits: { contextTokens: 2048 } });
  expect(await faults()).toEqual([
    expect.stringMatching(
      /generate prompt: .*does not fit.*The provider says: "The input token count exceeds/,
    ),
  ]);
});

it("keeps keys out of the provider's words, and those words out of the log", async () => {
  const server = closing(await new FakeOpenAi().listen());
  server.fault = () => 'bad-key';
  server.refusal = `Incorrect key ${KEY}, or sk-abc***xyz.`;
  const { faults, assistant } = await start({}, { rerankUrl: `${server.url}/v1/rerank`, rerankApiKey: KEY });
  expect(await faults()).toEqual([
    expect.stringMatching(/^fail Reranker.*Incorrect key \[redacted\], or \[redacted\] /),
  ]);
  expect(assistant.logged.join('')).not.toContain('Incorrect');
});

it('checks each MCP server and its listed tools', async () => {
  const [up, locked] = [closing(await new FakeMcp().listen()), closing(await new FakeMcp().listen())];
  up.tools.push({ name: 'wipe', inputSchema: { type: 'object' }, annotations: { readOnlyHint: false } });
  locked.refusesToken = true;
  const servers = {
    up: { url: up.url, tools: ['status', 'statsu', 'wipe'] },
    locked: { url: locked.url, tools: ['status'], headers: { Authorization: 'Bearer mcp-token' } },
  };
  const assistant = await openAssistant({
    configDir: tempFolder({ 'mcp.yaml': JSON.stringify({ servers }) }),
  });
  expect((await faultsIn(assistant.diagnose())).filter((fault) => fault.includes('MCP'))).toEqual([
    'fail MCP server up: It has no tool statsu.',
    expect.stringMatching(/^fail MCP server up: .*never called: wipe/),
    expect.stringMatching(/^fail MCP server locked: .*Not valid: Bearer \[redacted\]/),
  ]);
});

it('advises switching persistence on in the running Redis, since a restart with it would empty the server', async () => {
  const { url } = closing(await RedisServer.start());
  const { services, settings } = await openAssistant({ redisUrl: url, knowledgeStore: 'redis' });
  const findings: Finding[] = [];
  for await (const finding of checkRedis(services.redis, settings)) findings.push(finding);
  expect(findings.find(({ check }) => check === 'Redis persistence')).toMatchObject({
    status: 'warn',
    remedy: expect.stringContaining('CONFIG SET appendonly yes'),
  });
});
