import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import git, { type HttpClient } from 'isomorphic-git';
import { MINUTE } from '../../../platform/time.js';
import { isWebUrl } from '../../../platform/url.js';
import { MAX_REPOSITORY_BYTES } from '../../limits.js';
import { download, type Connection } from './download.js';
import type { GitLocation } from './git-location.js';

export interface Transport {
  /** Each ref's object, by its full name, and the ref that HEAD points to. */
  list(): Promise<{ refs: Map<string, string>; head: string | undefined }>;
  /** Fetches a commit or a ref's latest one, without its history, into a new bare repository. Gives its object. */
  fetch(ref: string, gitdir: string): Promise<string>;
}

const PROGRAM_TIMEOUT_MS = 10 * MINUTE;

/** HTTP needs no git program, which the Docker image lacks. SSH needs its keys and settings. */
export const transportTo = (location: GitLocation, connection: Connection): Transport =>
  isWebUrl(location.remote) ? overHttp(location, connection) : byProgram(location.remote, connection.signal);

function overHttp({ remote: url, credentials }: GitLocation, connection: Connection): Transport {
  const authorization = credentials && {
    authorization: `Basic ${Buffer.from(credentials).toString('base64')}`,
  };
  const http: HttpClient = {
    async request({ url: address, method, headers, body }) {
      const sent = { method, headers: { ...headers, ...authorization }, body: body && (await buffer(body)) };
      const result = await download(
        new URL(address),
        { ...sent, maxBytes: MAX_REPOSITORY_BYTES },
        connection,
      );
      if (result.kind === 'elsewhere') {
        throw new Error(
          `it redirects to ${result.url.origin}${result.url.pathname.replace(/\/info\/refs$/, '')}`,
        );
      }
      if (result.kind === 'status') throw new Error(refusalFor(result.status, !!credentials));
      if (!result.headers.get('content-type')?.startsWith('application/x-git-')) {
        throw new Error(
          "its server does not answer in git's smart HTTP protocol, which a shallow fetch needs",
        );
      }
      const { bytes } = result;
      return {
        url: address,
        method,
        statusCode: 200,
        statusMessage: 'OK',
        headers: Object.fromEntries(result.headers),
        body: (async function* () {
          yield await Promise.resolve(bytes);
        })(),
      };
    },
  };
  return {
    async list() {
      const listed = await git.listServerRefs({ http, url, protocolVersion: 1, symrefs: true });
      const head = listed.find(({ ref }) => ref === 'HEAD')?.target;
      return { refs: new Map(listed.map(({ ref, oid }) => [ref, oid])), head };
    },
    async fetch(ref, gitdir) {
      await git.init({ fs, gitdir, bare: true });
      await git.addRemote({ fs, gitdir, remote: 'origin', url });
      const { fetchHead } = await git.fetch({
        fs,
        http,
        gitdir,
        url,
        ref,
        remoteRef: ref,
        depth: 1,
        singleBranch: true,
      });
      if (!fetchHead) throw new Error('the repository is empty');
      // The library takes a server's refusal of a commit for an empty answer.
      await git.readCommit({ fs, gitdir, oid: fetchHead });
      return fetchHead;
    },
  };
}

function refusalFor(status: number, hadCredentials: boolean): string {
  if (![401, 403, 404].includes(status)) return `HTTP ${status}`;
  return hadCredentials
    ? `there is no such repository, or its credentials are refused (HTTP ${status})`
    : `there is no such repository, or it is private (HTTP ${status}). For a private one, put https://user:token@… in DOCS_PATH`;
}

function byProgram(remote: string, signal: AbortSignal | undefined): Transport {
  const run = async (...args: string[]): Promise<string> => {
    // Nobody is there to answer a question about a host key or a passphrase.
    const env = {
      SSH_ASKPASS_REQUIRE: 'force',
      SSH_ASKPASS: 'false',
      ...process.env,
      GIT_TERMINAL_PROMPT: '0',
    };
    try {
      const limits = { signal, timeout: PROGRAM_TIMEOUT_MS, maxBuffer: 2 ** 26 };
      return (await promisify(execFile)('git', args, { env, ...limits })).stdout;
    } catch (error) {
      const { code, stderr } = error as { code?: string; stderr?: string };
      const missing = 'this address needs the git program, which is not installed; use the https:// address';
      throw new Error(code === 'ENOENT' ? missing : stderr?.trim().split('\n')[0] || 'git did not finish', {
        cause: error,
      });
    }
  };
  return {
    async list() {
      const listed = await run('ls-remote', '--symref', '--', remote, 'HEAD', 'refs/heads/*', 'refs/tags/*');
      const refs = [...listed.matchAll(/^([\da-f]+)\t(.+)$/gm)].map(([, oid, ref]) => [ref!, oid!] as const);
      return { refs: new Map(refs), head: /^ref: (\S+)\tHEAD$/m.exec(listed)?.[1] };
    },
    async fetch(ref, gitdir) {
      await run('init', '--quiet', '--bare', gitdir);
      await run('--git-dir', gitdir, 'fetch', '--quiet', '--depth=1', '--no-tags', '--', remote, ref);
      return (await run('--git-dir', gitdir, 'rev-parse', 'FETCH_HEAD')).trim();
    },
  };
}
