import { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
import { WebStandardStreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/webStandardStreamableHttp.js';
import { z } from 'zod';
import { MAX_RESULTS, type Assistant } from '../assistant.js';
import { describeAnswer } from '../pipeline/answer/describe.js';
import { nearMiss } from '../platform/near-miss.js';
import { packageVersion } from '../platform/package.js';

const tags = z.record(z.string(), z.string()).optional().describe('Only sources that have all these tags');
const space = z
  .union([z.string(), z.array(z.string()).max(100)])
  .optional()
  .describe('The space or spaces to look in, beside what is shared');
const clarify = z
  .boolean()
  .optional()
  .describe('Accepts a question back, of the kind clarify. Then ask again, with what it asks for');
const annotations = { readOnlyHint: true, openWorldHint: false };

/** Unknown arguments are ignored, unless one looks like a mistyped known one, which is refused. */
const argumentsOf = <Shape extends z.ZodRawShape>(shape: Shape) =>
  z.looseObject(shape).superRefine((given, context) => {
    const message = nearMiss(given, Object.keys(shape));
    if (message) context.addIssue({ code: 'custom', message });
  });

export function createMcpServer(assistant: Assistant): McpServer {
  const server = new McpServer({ name: 'askonce', version: packageVersion() });
  server.registerTool(
    'search',
    {
      description: "Finds passages in the community's documents, best first.",
      inputSchema: argumentsOf({
        query: z.string(),
        k: z.int().min(1).max(MAX_RESULTS).optional(),
        tags,
        space,
      }),
      annotations,
    },
    async ({ query, k, tags, space }) => {
      const results = await assistant.search(query, { k, tags, space });
      const text = results
        .map(
          (result) => `## ${result.heading || result.title} (${result.url ?? result.path})\n\n${result.text}`,
        )
        .join('\n\n');
      return {
        content: [{ type: 'text', text: text || 'Nothing was found.' }],
        structuredContent: { results },
      };
    },
  );
  server.registerTool(
    'ask',
    {
      description: "Answers a question from the community's documents, with sources.",
      inputSchema: argumentsOf({ question: z.string(), clarify, tags, space }),
      annotations,
    },
    async ({ question, clarify, tags, space }, { signal }) => {
      const { answer } = await assistant.answer(question, { clarify, tags, space, signal });
      return { content: [{ type: 'text', text: describeAnswer(answer) }], structuredContent: { ...answer } };
    },
  );
  return server;
}

/** Stateless, so that any replica can take any request. */
export async function answerMcpRequest(
  assistant: Assistant,
  request: Request,
  parsedBody: unknown,
): Promise<Response> {
  const server = createMcpServer(assistant);
  const transport = new WebStandardStreamableHTTPServerTransport({
    sessionIdGenerator: undefined,
    enableJsonResponse: true,
  });
  await server.connect(transport);
  try {
    return await transport.handleRequest(request, { parsedBody });
  } finally {
    await server.close();
  }
}
