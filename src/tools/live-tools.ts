import type { Client } from '@modelcontextprotocol/sdk/client/index.js';
import type { Tool } from '@modelcontextprotocol/sdk/types.js';
import { z } from 'zod';
import type { Config } from '../platform/config.js';
import { messageOf } from '../platform/errors.js';
import { sha256 } from '../platform/hash.js';
import type { Log } from '../platform/log.js';
import { packageVersion } from '../platform/package.js';
import type { Environment } from '../platform/settings.js';
import { DeadlineError, SECOND, within } from '../platform/time.js';

const MAX_RESULT_CHARACTERS = 4000;
const MAX_DESCRIPTION_CHARACTERS = 1500;
const RETRY_AFTER_MS = 5 * SECOND;

const strings = z.record(z.string(), z.string()).default({});
const shared = {
  tools: z.array(z.string()).min(1),
  ttlSeconds: z.int().min(1).default(30),
  timeoutMs: z.int().min(1).default(3000),
};
const serverSchema = z.union([
  z.strictObject({ ...shared, url: z.url({ protocol: /^https?$/ }), headers: strings }),
  z.strictObject({ ...shared, command: z.string(), args: z.array(z.string()).default([]), env: strings }),
]);
const fileSchema = z.object({ servers: z.record(z.string(), serverSchema).nullish() });
const resultSchema = z.object({
  content: z.array(z.object({ text: z.string().optional() })).default([]),
  structuredContent: z.unknown().optional(),
  isError: z.boolean().optional(),
});

export class ToolUnavailable extends Error {}

export interface LiveTool {
  /** Covers the server's settings, so a tool of the same name elsewhere has other cache keys. */
  id: string;
  path: string;
  title: string;
  description: string;
  ttlSeconds: number;
  /** Throws ToolUnavailable. */
  call(values: Record<string, unknown>): Promise<string>;
}

/** The tools that config/mcp.yaml lists. There is no way to reach any other. */
export class LiveTools {
  readonly configured: boolean;
  readonly #servers: ToolServer[];

  constructor(config: Config, env: Environment, log: Log) {
    const servers = Object.entries(config.yaml('mcp.yaml', fileSchema).servers ?? {});
    this.#servers = servers.map(([name, server]) => new ToolServer(name, server, env, log));
    this.configured = servers.length > 0;
  }

  async list(): Promise<LiveTool[]> {
    return (await Promise.all(this.#servers.map((server) => server.tools()))).flat();
  }

  async close(): Promise<void> {
    await Promise.all(this.#servers.map((server) => server.disconnect()));
  }
}

class ToolServer {
  readonly #name: string;
  readonly #server: z.infer<typeof serverSchema>;
  readonly #env: Environment;
  readonly #log: Log;
  #connection: { client: Promise<Client>; ready: Promise<Client> } | undefined;
  /** Outlives the connection, so that an outage does not change which tool a question picks. */
  #described: Tool[] | undefined;
  #failedAt = 0;

  constructor(name: string, server: z.infer<typeof serverSchema>, env: Environment, log: Log) {
    this.#name = name;
    this.#server = server;
    this.#env = env;
    this.#log = log;
  }

  async tools(): Promise<LiveTool[]> {
    if (!this.#described) await this.#using(() => Promise.resolve()).catch(() => {});
    return this.#server.tools.flatMap((name) => {
      const tool = this.#described?.find((described) => described.name === name);
      if (tool?.annotations?.readOnlyHint === false || tool?.annotations?.destructiveHint) return [];
      const about = tool ? `: ${tool.description ?? ''}\nArguments: ${JSON.stringify(tool.inputSchema)}` : '';
      return {
        id: sha256(this.#server, name),
        path: `mcp:${this.#name}/${name}`,
        title: `${tool?.title ?? name} (live data from ${this.#name})`,
        description: `${name}${about}`.slice(0, MAX_DESCRIPTION_CHARACTERS),
        ttlSeconds: this.#server.ttlSeconds,
        call: (values) => this.#call(name, values),
      };
    });
  }

  async disconnect(): Promise<void> {
    const connection = this.#connection;
    this.#connection = undefined;
    await connection?.client.then((client) => client.close()).catch(() => {});
  }

  async #call(name: string, values: Record<string, unknown>): Promise<string> {
    const result = resultSchema.safeParse(
      await this.#using((client) => client.callTool({ name, arguments: values })),
    ).data;
    const text =
      result?.content.flatMap((part) => part.text ?? []).join('\n') ||
      JSON.stringify(result?.structuredContent);
    if (!text || result?.isError) throw new ToolUnavailable();
    return text.length > MAX_RESULT_CHARACTERS
      ? `${text.slice(0, MAX_RESULT_CHARACTERS).toWellFormed()}\n(cut off)`
      : text;
  }

  async #using<T>(work: (client: Client) => Promise<T>): Promise<T> {
    if (Date.now() - this.#failedAt < RETRY_AFTER_MS) throw new ToolUnavailable();
    const { ready } = (this.#connection ??= this.#connect());
    try {
      const value = await within(this.#server.timeoutMs, ready.then(work));
      this.#failedAt = 0;
      return value;
    } catch (error) {
      // Arguments that the server refuses are the fault of one question, not of the server.
      if (z.object({ code: z.literal(-32_602) }).safeParse(error).success) throw new ToolUnavailable();
      if (this.#failedAt === 0) this.#log.warn(`The MCP server ${this.#name} does not answer.`);
      this.#log.debug(messageOf(error));
      this.#failedAt = Date.now();
      // A server that is merely slow, to start or to answer, keeps its connection.
      if (!(error instanceof DeadlineError)) void this.disconnect();
      throw new ToolUnavailable();
    }
  }

  #connect(): { client: Promise<Client>; ready: Promise<Client> } {
    const server = this.#server;
    const expand = (values: Record<string, string>) =>
      Object.fromEntries(
        Object.entries(values).map(([key, value]) => [
          key,
          value.replace(/\$\{(\w+)\}/g, (_, name: string) => this.#env[name] ?? ''),
        ]),
      );
    const transport = async () => {
      if ('url' in server) {
        const { StreamableHTTPClientTransport } =
          await import('@modelcontextprotocol/sdk/client/streamableHttp.js');
        return new StreamableHTTPClientTransport(new URL(server.url), {
          requestInit: { headers: expand(server.headers) },
        });
      }
      const { StdioClientTransport } = await import('@modelcontextprotocol/sdk/client/stdio.js');
      return new StdioClientTransport({
        command: server.command,
        args: server.args,
        env: expand(server.env),
        stderr: 'ignore',
      });
    };
    const loaded = Promise.all([import('@modelcontextprotocol/sdk/client/index.js'), transport()]);
    const client = loaded.then(([{ Client }]) => new Client({ name: 'askonce', version: packageVersion() }));
    const ready = client.then(async (opened) => {
      await opened.connect((await loaded)[1]);
      const tools: Tool[] = [];
      let cursor: string | undefined;
      do {
        const page = await opened.listTools({ cursor });
        tools.push(...page.tools);
        cursor = page.nextCursor;
      } while (cursor && tools.length < 1000);
      this.#described = tools;
      return opened;
    });
    return { client, ready };
  }
}
