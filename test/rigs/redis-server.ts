import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createClient } from 'redis';
import { freePort } from './ports.js';
import { redisCommand } from './setup/redis-binary.js';

/** A real redis-server on loopback, which a test may kill, freeze and start again. */
export class RedisServer {
  readonly dir = mkdtempSync(join(tmpdir(), 'askonce-redis-'));
  port = 0;
  #args: string[] = [];
  #command = '';
  #process: ChildProcess | undefined;

  /** `config` is the text of a configuration file, which a sentinel cannot do without. */
  static async start(
    args: string[] = [],
    command = process.env.TEST_REDIS_SERVER ?? redisCommand(),
    config = '',
  ) {
    const server = new RedisServer();
    writeFileSync(join(server.dir, 'redis.conf'), config);
    server.port = await freePort();
    server.#args = args;
    server.#command = command;
    await server.restart();
    return server;
  }

  get url() {
    return `redis://127.0.0.1:${this.port}`;
  }

  async restart() {
    await this.kill();
    const base = ['--bind', '127.0.0.1', '--port', String(this.port), '--save', '', '--dir', this.dir];
    const child = (this.#process = spawn(this.#command, [
      join(this.dir, 'redis.conf'),
      ...base,
      ...this.#args,
    ]));
    let output = '';
    await new Promise<void>((resolve, reject) => {
      child.stdout.on('data', (chunk) => /Ready to accept|Sentinel ID/.test((output += chunk)) && resolve());
      child.stderr.on('data', (chunk) => (output += chunk));
      child.on('error', reject).on('exit', () => reject(new Error(`redis-server ended:\n${output}`)));
    });
  }

  /** One command on a connection of its own, with a raw RESP2 reply. */
  async call<Reply = unknown>(...command: (string | Buffer)[]): Promise<Reply> {
    const password = this.#args.includes('--requirepass')
      ? this.#args[this.#args.indexOf('--requirepass') + 1]
      : undefined;
    const client = createClient({ url: this.url, password, RESP: 2, socket: { reconnectStrategy: false } });
    await client.on('error', () => {}).connect();
    return (client.sendCommand(command) as Promise<Reply>).finally(() => client.destroy());
  }

  keys(pattern = '*') {
    return this.call<string[]>('KEYS', pattern);
  }

  freeze() {
    this.#process?.kill('SIGSTOP');
  }

  thaw() {
    this.#process?.kill('SIGCONT');
  }

  async kill() {
    const child = this.#process;
    this.#process = undefined;
    if (child?.kill('SIGKILL')) await once(child, 'exit');
  }

  async close() {
    await this.kill();
    rmSync(this.dir, { recursive: true, force: true });
  }
}
