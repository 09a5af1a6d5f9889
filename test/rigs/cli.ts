import { spawn } from 'node:child_process';
import { expect } from 'vitest';
import type { Settings } from '../../src/platform/settings.js';
import { API_TOKEN, environmentOf, MAIN } from './environment.js';
import { freePort } from './ports.js';
import { closing, tempFolder } from './scope.js';

interface Launch {
  cwd?: string;
  env?: Record<string, string>;
  input?: string;
  program?: string;
  /** The command that runs the program, in place of a plain `node`. */
  launcher?: [string, ...string[]];
}

/** The built command as a process of its own, which sees only the given settings. */
export function spawnCli(
  args: string[],
  settings: Partial<Settings>,
  { cwd = tempFolder(), env, input = '', program = MAIN, launcher = [process.execPath] }: Launch = {},
) {
  const child = spawn(launcher[0], [...launcher.slice(1), program, ...args], {
    cwd,
    env: { ...environmentOf(settings), ...env },
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  child.stdin.on('error', () => {}).end(input);
  const ended = new Promise<typeof output & { code: number | null }>((resolve) =>
    child.on('close', (code) => resolve({ ...output, code })),
  );
  const stop = (signal: NodeJS.Signals) => (child.kill(signal), ended);
  return closing({ pid: child.pid, output, ended, stop, close: () => stop('SIGKILL') });
}

export const runCli = (...args: Parameters<typeof spawnCli>) => spawnCli(...args).ended;

export function apiClient(port: number) {
  const url = `http://127.0.0.1:${port}`;
  const call = (path: string, body?: object) =>
    fetch(url + path, {
      method: body ? 'POST' : 'GET',
      headers: { authorization: `Bearer ${API_TOKEN}`, 'content-type': 'application/json' },
      body: body && JSON.stringify(body),
    });
  return {
    url,
    call,
    json: async (path: string, body?: object) => JSON.parse(await (await call(path, body)).text()),
  };
}

/** `askonce start` with HTTP, once it is healthy. */
export async function startService(settings: Partial<Settings>, launch?: Launch) {
  const port = settings.port ?? (await freePort());
  const service = spawnCli(['start'], { apiToken: API_TOKEN, ...settings, port }, launch);
  const client = apiClient(port);
  await expect
    .poll(() =>
      client.call('/health').then(
        ({ status }) => status,
        () => service.output,
      ),
    )
    .toBe(200);
  return { ...service, ...client };
}
