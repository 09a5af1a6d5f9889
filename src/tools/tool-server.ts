import type { Client } from '@modelcontextprotocol/sdk/client/index.js';
import type { Tool } from '@modelcontextprotocol/sdk/types.js';
import { z } from 'zod';
import { spaceNames } from '../knowledge/spaces/names.js';
import { messageOf } from '../platform/errors.js';
import { sha256 } from '../platform/hash.js';
import type { Log } from '../platform/log.js';
import { packageVersion } from '../platform/package.js';
import type { Environment } from '../platform/settings.js';
import { DeadlineError, SECOND, within } from '../platform/time.js';
import { textOfResult } from './tool-result.js';

const MAX_DESCRIPTION_CHARACTERS = 1500;
const START_MS = 10 * SECOND;
const RETRY_AFTER_MS = 5 * SECOND;

const strings = z.record(z.string(), z.string()).default({});
const shared = {
  tools: z.array(z.string()).min(1),
  /** Only these spaces may use it. */
  spaces: z
    .union([z.string(), z.array(z.string()).min(1)])
    .transform((typed) => spaceNames(typed))
    .optional(),
  ttlSeconds: z.int().min(1).default(30),
  timeoutMs: z.int().min(1).default(3000),
};
export const serverSchema = z.union([
  z.strictObject({ ...shared, url: z.url({ protocol: /^https?$/ }), headers: strings }),
  z.strictObject({ ...shared, command: z.string(), args: z.array(z.string()).default([]), env: strings }),
]);
const refusedArguments = z.object({ code: z.literal(-32_602) });
const expiredSession = z.object({ code: z.literal(404) });

/** `destructiveHint` has no meaning for a tool that says that it only reads. */
const writes = ({ annotations: hints }: Tool): boolean =>
  hints?.readOnlyHint === undefined ? hints?.destructiveHint === true : !hints.readOnlyHint;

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

/** What `doctor` finds of a server: why it cannot be reached, or which of its listed tools will not be called. */
export type ServerCheck = { server: string } & (
  { kind: 'down'; reason: string } | { kind: 'up'; usable: string[]; missing: string[]; writing: string[] }
);

interface Connection {
  client: Promise<Client>;
  ready: Promise<Client>;
}

/** One server of config/mcp.yaml, and the connection to it. */
export class ToolServer {
  readonly #name: string;
  readonly #server: z.infer<typeof serverSchema>;
  readonly #env: Environment;
  readonly #log: Log;
  #connection: Connection | undefined;
  /** Outlives the connection, so that an outage does not change which tool a question picks. */
  #described: Tool[] | undefined;
  #failedAt = 0;

  constructor(name: string, server: z.infer<typeof serverSchema>, env: Environment, log: Log) {
    this.#name = name;
    this.#server = server;
    this.#env = env;
    this.#log = log;
  }

  get spaces(): string[] | undefined {
    return this.#server.spaces;
  }

  async tools(): Promise<LiveTool[]> {
    if (!this.#described) {
      // A program gets longer for its first start, or a single `ask` might never hear from it.
      const isFirstStart = 'command' in this.#server && this.#failedAt === 0;
      await this.#using(() => Promise.resolve(), isFirstStart ? this.#startMs : undefined).catch(() => {});
    }
    return this.#server.tools.flatMap((name) => {
      const tool = this.#described?.find((described) => described.name === name);
      if (tool && writes(tool)) return [];
      // Only the prose is cut: with half a schema, the model cannot give the arguments.
      const prose = (tool?.description ?? '').slice(0, MAX_DESCRIPTION_CHARACTERS).toWellFormed();
      const about = tool ? `: ${prose}\nArguments: ${JSON.stringify(tool.inputSchema)}` : '';
      return {
        id: sha256(this.#server, name),
        path: `mcp:${this.#name}/${name}`,
        title: `${tool?.title ?? name} (live data from ${this.#name})`,
        description: `${name}${about}`,
        ttlSeconds: this.#server.ttlSeconds,
        call: (values) => this.#call(name, values),
      };
    });
  }

  async check(): Promise<ServerCheck> {
    const [server, listed] = [this.#name, this.#server.tools];
    try {
      await within(this.#startMs, (this.#connection ??= this.#connect()).ready);
    } catch (error) {
      void this.disconnect();
      const cause = error instanceof Error && error.cause ? `: ${messageOf(error.cause)}` : '';
      return { server, kind: 'down', reason: this.#withoutSecrets(messageOf(error) + cause) };
    }
    const tools = this.#described?.filter(({ name }) => listed.includes(name)) ?? [];
    return {
      server,
      kind: 'up',
      usable: tools.filter((tool) => !writes(tool)).map(({ name }) => name),
      writing: tools.filter(writes).map(({ name }) => name),
      missing: listed.filter((name) => !tools.some((tool) => tool.name === name)),
    };
  }

  async disconnect(): Promise<void> {
    const connection = this.#connection;
    this.#connection = undefined;
    await connection?.client.then((client) => client.close()).catch(() => {});
  }

  get #startMs(): number {
    return Math.max(this.#server.timeoutMs, START_MS);
  }

  async #call(name: string, values: Record<string, unknown>): Promise<string> {
    // A tool is offered undescribed while its server is out of reach, so only now may it turn out to write.
    const isSafe = () => !this.#described?.some((tool) => tool.name === name && writes(tool));
    const result = await this.#using(async (client) =>
      isSafe() ? client.callTool({ name, arguments: values }) : undefined,
    );
    const text = result && textOfResult(result);
    if (!text) throw new ToolUnavailable();
    return text;
  }

  async #using<T>(work: (client: Client) => Promise<T>, ms = this.#server.timeoutMs): Promise<T> {
    if (Date.now() - this.#failedAt < RETRY_AFTER_MS) throw new ToolUnavailable();
    try {
      const value = await within(ms, this.#inSession(work));
      this.#failedAt = 0;
      return value;
    } catch (error) {
      // Arguments that the server refuses are the fault of one question, not of the server.
      if (refusedArguments.safeParse(error).success) throw new ToolUnavailable();
      if (this.#failedAt === 0) this.#log.warn(`The MCP server ${this.#name} does not answer.`);
      this.#log.debug(this.#withoutSecrets(messageOf(error)));
      this.#failedAt = Date.now();
      // A server that is merely slow, to start or to answer, keeps its connection.
      if (!(error instanceof DeadlineError)) void this.disconnect();
      throw new ToolUnavailable();
    }
  }

  /** A 404 means that the session has expired, so the work is done again in a new one. */
  async #inSession<T>(work: (client: Client) => Promise<T>): Promise<T> {
    const connection = (this.#connection ??= this.#connect());
    const client = await connection.ready;
    try {
      return await work(client);
    } catch (error) {
      // Another call may have met the expiry first, and closed this call's connection.
      const renewed = this.#connection !== undefined && this.#connection !== connection;
      if (!renewed && !expiredSession.safeParse(error).success) throw error;
      if (!renewed) void this.disconnect();
      return (this.#connection ??= this.#connect()).ready.then(work);
    }
  }

  #expand(values: Record<string, string>): Record<string, string> {
    const expand = (value: string) =>
      value.replace(/\$\{(\w+)\}/g, (_, name: string) => this.#env[name] ?? '');
    return Object.fromEntries(Object.entries(values).map(([key, value]) => [key, expand(value)]));
  }

  /** A server's error may repeat the token that it was sent. */
  #withoutSecrets(text: string): string {
    const given = this.#expand('url' in this.#server ? this.#server.headers : this.#server.env);
    const secrets = Object.values(given).flatMap((value) => value.match(/\S{7,}/g) ?? []);
    return secrets.reduce((said, secret) => said.replaceAll(secret, '[redacted]'), text);
  }

  #connect(): Connection {
    const server = this.#server;
    const transport = async () => {
      if ('url' in server) {
        const { StreamableHTTPClientTransport } =
          await import('@modelcontextprotocol/sdk/client/streamableHttp.js');
        return new StreamableHTTPClientTransport(new URL(server.url), {
          requestInit: { headers: this.#expand(server.headers) },
        });
      }
      const { StdioClientTransport } = await import('@modelcontextprotocol/sdk/client/stdio.js');
      return new StdioClientTransport({
        command: server.command,
        args: server.args,
        env: this.#expand(server.env),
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
