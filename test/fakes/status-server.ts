import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js';
import { z } from 'zod';

// A real MCP server. It reports what the file `status` in STATUS_FOLDER holds, and notes each call in `calls`.
const folder = process.env.STATUS_FOLDER!;
const server = new McpServer({ name: 'status', version: '1' });

for (const [name, description, readOnlyHint] of [
  ['get_status', 'The current status of a service', true],
  ['get_salary', 'The salary of an employee', true],
  ['wipe', 'Wipe the database', false],
] as const) {
  server.registerTool(
    name,
    { description, inputSchema: { subject: z.string() }, annotations: { readOnlyHint } },
    async ({ subject }) => {
      appendFileSync(join(folder, 'calls'), `${name} ${subject}\n`);
      const text = readFileSync(join(folder, 'status'), 'utf8');
      if (text === 'hang') await new Promise(() => {});
      if (text === 'crash') process.exit(1);
      return { content: [{ type: 'text', text }], isError: text === 'error' };
    },
  );
}

await server.connect(new StdioServerTransport());
