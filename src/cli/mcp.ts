import { once } from 'node:events';
import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js';
import { createMcpServer } from '../mcp/server.js';
import { stopSignal, withAssistant } from './session.js';

export function mcp(): Promise<void> {
  return withAssistant(async (assistant) => {
    const server = createMcpServer(assistant);
    const ended = once(process.stdin, 'end', { signal: stopSignal() }).catch(() => {});
    await server.connect(new StdioServerTransport());
    await ended;
    // The answers in hand go out before the transport closes.
    await assistant.close();
    await server.close();
  });
}
