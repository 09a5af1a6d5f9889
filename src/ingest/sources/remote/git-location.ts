import { unescape } from 'node:querystring';

export interface GitLocation {
  /** The source's name, which holds no credentials. */
  name: string;
  /** What is fetched, also without credentials. */
  remote: string;
  /** `user:password`, from an http or https URL. */
  credentials?: string | undefined;
  branch?: string | undefined;
  folder?: string | undefined;
  /** From a web page's address: the branch and the folder, which only the list of branches can tell apart. */
  branchAndFolder?: string | undefined;
  /** The repository's web page, and the step between that and the branch in the address of a file. */
  web?: { home: string; step: string } | undefined;
}

const FORGES = /^(?:www\.)?(?:github\.com|gitlab\.com|codeberg\.org|bitbucket\.org)$/;
const PAGE_ANYWHERE = /^(.+?)\/(-\/(?:tree|blob)|(?<=\.git\/)(?:tree|blob))\/(.+)$/;
const PAGE_ON_FORGE = /^(\/[^/]+\/[^/]+)(?:\/(tree|blob|src\/(?:branch|tag)|src)\/(.+))?$/;

/**
 * Understands `URL.git#branch:folder`, as Docker writes it, and the address of a repository's or a folder's web page.
 * Undefined for anything else.
 */
export function gitLocation(location: string): GitLocation | undefined {
  const short = /^(git@[\w.-]+):\/?(.+)/.exec(location);
  const url = URL.parse(short ? `ssh://${short[1]}/${short[2]}` : location.replace(/^git\+/i, ''));
  if (!url || !/^(?:git\+)?(?:https?|ssh|git|file):\/\/|^git@/i.test(location)) return undefined;
  const isHttp = url.protocol.startsWith('http');
  const path = url.pathname.replace(/\/$/, '');
  const onForge = FORGES.test(url.hostname) ? PAGE_ON_FORGE.exec(path) : null;
  const page = isHttp ? (PAGE_ANYWHERE.exec(path) ?? onForge) : null;
  const isMarked = /^git\+/i.test(location);
  if (isHttp && !page && !path.endsWith('.git') && !isMarked) return undefined;

  const [, repository = path, step, rest] = page ?? [];
  const fragment = rest || url.hash === '#readme' ? '' : url.hash;
  const [branch, ...folder] = unescape(fragment.slice(1)).split(':');
  // Over SSH the user's name is no secret, and the server needs it.
  const user = url.protocol === 'ssh:' && url.username ? `${url.username}@` : '';
  const origin = `${url.protocol}//${user}${url.host}`;
  const remote = short ? location.replace(/#.*/s, '') : origin + repository;
  const home = `${isHttp ? url.origin : `https://${url.hostname}`}${repository.replace(/\.git$/, '')}`;
  const mark = isHttp && !page && !path.endsWith('.git') ? 'git+' : '';
  return {
    name: (short ? remote : mark + origin + path) + fragment,
    remote: isHttp && page && !remote.endsWith('.git') ? `${remote}.git` : remote,
    credentials:
      isHttp && (url.username || url.password)
        ? `${unescape(url.username)}:${unescape(url.password)}`
        : undefined,
    branch: branch || undefined,
    folder: folder.join(':'),
    branchAndFolder: rest && unescape(rest),
    web: url.hostname ? { home, step: step?.replace('tree', 'blob') ?? fileStepOn(url.hostname) } : undefined,
  };
}

function fileStepOn(host: string): string {
  if (/gitlab/.test(host)) return '-/blob';
  return /codeberg|gitea|forgejo|bitbucket/.test(host) ? 'src' : 'blob';
}
