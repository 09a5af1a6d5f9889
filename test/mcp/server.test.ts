import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { expect, it } from 'vitest';
import { openWorld, REFUND } from '../rigs/assistant.js';
import { API_TOKEN, environmentOf, MAIN } from '../rigs/environment.js';
import { serveHttp } from '../rigs/http.js';
import { closing, tempFolder } from '../rigs/scope.js';

it.each(['stdio', 'HTTP'])(
  "offers search and ask over %s, on the bot's cache",
  { tags: 'slow' },
  async (door) => {
    const { assistant, base, gemini } = await openWorld({ apiToken: API_TOKEN, host: '127.0.0.1' });
    await assistant.ask(REFUND);
    gemini.take();
    const client = closing(new Client({ name: 'test', version: '1' }));
    if (door === 'stdio') {
      const env = environmentOf({ ...base, dataDir: assistant.settings.dataDir, logLevel: 'debug' });
      await client.connect(
        new StdioClientTransport({
          command: process.execPath,
          args: [MAIN, 'mcp'],
          env,
          cwd: tempFolder(),
          stderr: 'ignore',
        }),
      );
    } else {
      const url = new URL(`http://127.0.0.1:${closing(await serveHttp(assistant, { port: 0 })).port}/mcp`);
      await expect(
        new Client({ name: 'stranger', version: '1' }).connect(new StreamableHTTPClientTransport(url)),
      ).rejects.toMatchObject({ code: 401 });
      await client.connect(
        new StreamableHTTPClientTransport(url, {
          requestInit: { headers: { authorization: `Bearer ${API_TOKEN}` } },
        }),
      );
    }

    expect((await client.listTools()).tools.map(({ name }) => name)).toEqual(['search', 'ask']);
    expect(await client.callTool({ name: 'ask', arguments: { question: REFUND } })).toMatchObject({
      content: [{ text: expect.stringMatching(/5 business days[^]*billing.md/) }],
      structuredContent: { cache: 'exact' },
    });
    expect(gemini.take()).toEqual([]);
    expect(
      (await client.callTool({ name: 'search', arguments: { query: 'refund', k: 1 } })).structuredContent,
    ).toMatchObject({ results: [{ path: 'billing.md' }] });
    expect(await client.callTool({ name: 'ask', arguments: { question: ' ' } })).toMatchObject({
      isError: true,
    });
  },
);
