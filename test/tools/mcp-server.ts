import type { IncomingMessage, ServerResponse } from 'node:http';
import { LoopbackServer, sendJson } from '../fakes/loopback-server.js';

/** An MCP server over HTTP, with sessions that a test can end. */
export class FakeMcp extends LoopbackServer {
  tools: object[] = [{ name: 'status', inputSchema: { type: 'object' } }];
  result: object = { content: [{ type: 'text', text: 'Up.' }] };
  readonly sessions = new Set<unknown>();
  opened = 0;
  refusesToken = false;

  protected async handle({ method, headers }: IncomingMessage, body: string, response: ServerResponse) {
    if (method !== 'POST') return response.writeHead(405).end();
    if (this.refusesToken) return response.writeHead(401).end(`Not valid: ${headers.authorization}`);
    const { id, method: asked } = JSON.parse(body);
    const reply = (result: object) => sendJson(response, 200, { jsonrpc: '2.0', id, result });
    if (asked === 'initialize') {
      this.sessions.add(String(++this.opened));
      response.setHeader('mcp-session-id', this.opened);
      const serverInfo = { name: 'fake', version: '1' };
      return reply({ protocolVersion: '2025-11-25', capabilities: { tools: {} }, serverInfo });
    }
    if (!this.sessions.has(headers['mcp-session-id'])) return response.writeHead(404).end();
    if (id === undefined) return response.writeHead(202).end();
    reply(asked === 'tools/list' ? { tools: this.tools } : this.result);
  }
}
