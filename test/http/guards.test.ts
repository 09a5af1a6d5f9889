import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { InMemoryTransport } from '@modelcontextprotocol/sdk/inMemory.js';
import { describe, expect, it } from 'vitest';
import { createAssistant } from '../../src/index.js';
import { createMcpServer } from '../../src/mcp/server.js';
import type { Settings } from '../../src/platform/settings.js';
import { openAssistant } from '../rigs/assistant.js';
import { apiClient } from '../rigs/cli.js';
import { API_TOKEN } from '../rigs/environment.js';
import { serveHttp } from '../rigs/http.js';
import { closing, tempFolder } from '../rigs/scope.js';

async function openApi(options: Partial<Settings> = {}, behindProxy = false) {
  const assistant = await openAssistant({ apiToken: API_TOKEN, ...options });
  return apiClient(closing(await serveHttp(assistant, { port: 0, behindProxy })).port);
}

describe("a slip in a field's name", () => {
  const filter = { audience: 'public' };
  const unrelated = { user: 'a', metadata: {}, n: 1, top_k: 3, flags: [], that: 1, history: 5 };

  it('is refused over HTTP, where unrelated fields pass', async () => {
    const { call } = await openApi();
    for (const path of ['/query', '/search']) {
      for (const field of ['tag', 'Tags', 'TAG', 'tgas', 'tagss', 'tags ', '_tags', 'tags[audience]']) {
        const response = await call(path, { query: 'pay', [field]: filter });
        expect([response.status, await response.text()]).toEqual([
          400,
          expect.stringMatching(/Did you mean .*tags/),
        ]);
      }
      expect((await call(path, { query: 'pay', tags: filter, ...unrelated })).status).toBe(200);
    }
    expect((await call('/cache/clear', { stages: 'match' })).status).toBe(400);
  });

  it('is refused over MCP', async () => {
    const [near, far] = InMemoryTransport.createLinkedPair();
    await createMcpServer(await openAssistant()).connect(far);
    const client = closing(new Client({ name: 'test', version: '1' }));
    await client.connect(near);
    for (const [name, asked] of [
      ['search', { query: 'pay' }],
      ['ask', { question: 'What is the pay?' }],
    ] as const) {
      expect(await client.callTool({ name, arguments: { ...asked, tag: filter } })).toMatchObject({
        isError: true,
        content: [{ text: expect.stringContaining('Did you mean') }],
      });
      expect(
        (await client.callTool({ name, arguments: { ...asked, ...unrelated } })).isError,
      ).toBeUndefined();
    }
    expect((await client.listTools()).tools[0]!.inputSchema.properties).toHaveProperty('tags');
  });

  it('is refused by the library', async () => {
    const local = { geminiBaseUrl: 'http://127.0.0.1:1', redisEnabled: false, logLevel: 'silent' } as const;
    const assistant = closing(await createAssistant({ dataDir: tempFolder(), ...local }));
    const slip: object = { tag: filter };
    for (const call of [
      () => assistant.ask('pay', slip),
      () => assistant.search('pay', slip),
      () => assistant.asRetriever(slip),
      () => assistant.ingest(tempFolder(), slip),
    ]) {
      await expect(call()).rejects.toThrow('Did you mean "tags"?');
    }
    expect(await assistant.search('pay', unrelated as object)).toEqual([]);
  });
});

describe('wrong tokens through a proxy', () => {
  type Headers = (client: string, n: number) => Record<string, string>;
  const forwarded: Headers = (client, n) => ({
    'x-forwarded-for': `198.51.100.${n}, ${client}:${1000 + n}`,
    'x-real-ip': '192.0.2.1',
  });
  const real: Headers = (client) => ({ 'x-real-ip': client });

  it.each<[string, boolean | undefined, boolean, Headers, number]>([
    ['only the sender with TRUST_PROXY, by the last entry of X-Forwarded-For', true, false, forwarded, 200],
    ['only the sender with TRUST_PROXY, by X-Real-IP', true, false, real, 200],
    ['only the sender on a host that is known to set X-Real-IP', undefined, true, real, 200],
    ['the whole connection by default, since anyone can send a header', undefined, false, forwarded, 429],
  ])('lock out %s', async (_, trustProxy, behindProxy, headersOf, othersGet) => {
    const { url } = await openApi({ trustProxy }, behindProxy);
    const status = async (client: string, token: string, n = 0) => {
      const response = await fetch(`${url}/stats`, {
        headers: { ...headersOf(client, n), authorization: `Bearer ${token}` },
      });
      await response.arrayBuffer();
      return response.status;
    };
    for (let n = 1; n <= 100; n++) await status('203.0.113.1', 'wrong', n);
    expect([await status('203.0.113.1', API_TOKEN), await status('203.0.113.2', API_TOKEN)]).toEqual([
      429,
      othersGet,
    ]);
  });
});
