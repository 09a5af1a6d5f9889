import { z } from 'zod';
import type { Config } from '../platform/config.js';
import type { Log } from '../platform/log.js';
import type { Environment } from '../platform/settings.js';
import { serverSchema, ToolServer, type LiveTool, type ServerCheck } from './tool-server.js';

export { ToolUnavailable } from './tool-server.js';

const fileSchema = z.object({ servers: z.record(z.string(), serverSchema).nullish() });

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

  /** Connects to each server and lists its tools. It calls none. */
  check(): Promise<ServerCheck[]> {
    return Promise.all(this.#servers.map((server) => server.check()));
  }

  async close(): Promise<void> {
    await Promise.all(this.#servers.map((server) => server.disconnect()));
  }
}
