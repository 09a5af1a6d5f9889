import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { closing, tempFolder } from '../rigs/scope.js';

/** A real repository, served on 127.0.0.1 by git's own `http-backend`. With `login`, it is private. */
export async function startGitHost(login?: string) {
  const root = tempFolder();
  const folder = join(root, 'team/docs.git');
  const env = { PATH: process.env.PATH, GIT_PROJECT_ROOT: root, GIT_HTTP_EXPORT_ALL: '1' };
  const git = (...args: string[]) =>
    execFileSync('git', ['-c', 'user.name=Test', '-c', 'user.email=test@example.com', ...args], {
      cwd: folder,
      env,
      stdio: 'pipe',
    }).toString();
  mkdirSync(folder, { recursive: true });
  git('init', '--quiet', '--initial-branch=trunk');

  /** The bodies of the requests for objects. */
  const fetches: string[] = [];
  /** While it has a promise, requests for objects wait for that. */
  const stall: { until?: Promise<void> } = {};
  const server = createServer(async (request, response) => {
    const input = await buffer(request);
    if (login && request.headers.authorization !== `Basic ${btoa(login)}`) {
      return void response.writeHead(401, { 'www-authenticate': 'Basic' }).end();
    }
    if (request.method === 'POST') {
      fetches.push(input.toString());
      await stall.until;
    }
    const [PATH_INFO, QUERY_STRING] = request.url!.split('?');
    const cgi = {
      PATH_INFO,
      QUERY_STRING,
      REQUEST_METHOD: request.method,
      CONTENT_TYPE: request.headers['content-type'],
    };
    const { stdout } = spawnSync('git', ['http-backend'], { env: { ...env, ...cgi }, input });
    const end = stdout.indexOf('\r\n\r\n');
    const headers = Object.fromEntries(
      stdout
        .toString('latin1', 0, end)
        .split('\r\n')
        .map((line) => line.split(': ')),
    );
    response.writeHead(parseInt(headers.Status ?? '200'), headers).end(stdout.subarray(end + 4));
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  closing({ close: () => (server.close(), server.closeAllConnections()) });

  function commit(files: Record<string, string>): void {
    for (const [path, text] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), text);
    }
    git('add', '--all');
    git('commit', '--quiet', '--message=Edit');
  }
  const home = `http://127.0.0.1:${(server.address() as AddressInfo).port}/team/docs`;
  return { home, url: `${home}.git`, folder, git, commit, fetches, stall };
}
