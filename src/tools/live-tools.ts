import { z } from 'zod';
import { sees, type Scope } from '../knowledge/scope.js';
import type { Config } from '../platform/config.js';
import type { Log } from '../platform/log.js';
import type { Environment } from '../platform/settings.js';
import { serverSchema, ToolServer, type LiveTool, type ServerCheck } from './tool-server.js';

export { ToolUnavailable } from './tool-server.js';

const fileSchema = z.object({ servers: z.record(z.string(), serverSchema).nullish() });

/** The tools that config/mcp.yaml lists. There is no way to reach any other. */
export class LiveTools {
  readonly #servers: ToolServer[];

  constructor(config: Config, env: Environment, log: Log) {
    const servers = Object.entries(config.yaml('mcp.yaml', fileSchema).servers ?? {});
    this.#servers = servers.map(([name, server]) => new ToolServer(name, server, env, log));
  }

  /** Whether any server is for this scope. */
  serve(scope: Pick<Scope, 'spaces'>): boolean {
    return this.#servers.some(({ spaces }) => sees(scope, spaces));
  }

  async list(scope: Pick<Scope, 'spaces'>): Promise<LiveTool[]> {
    const servers = this.#servers.filter(({ spaces }) => sees(scope, spaces));
    return (await Promise.all(servers.map((server) => server.tools()))).flat();
  }

  /** Connects to each server and lists its tools. It calls none. */
  check(): Promise<ServerCheck[]> {
    return Promise.all(this.#servers.map((server) => server.check()));
  }

  async close(): Promise<void> {
    await Promise.all(this.#servers.map((server) => server.disconnect()));
  }
}
