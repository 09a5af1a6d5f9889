import { unescape } from 'node:querystring';

export interface GitLocation {
  /** The source's name, which holds no credentials. */
  name: string;
  /** What is fetched, also without credentials. */
  remote: string;
  /** `user:password`, from an http or https URL. */
  credentials?: string | undefined;
  branch?: string | undefined;
  /** `branch` follows the # of a web page's address, where a heading of the README may stand too. */
  mayBeHeading?: boolean | undefined;
  folder?: string | undefined;
  /** From a web page's address: the branch and the folder, which only the list of branches can tell apart. */
  branchAndFolder?: string | undefined;
  /** The repository's web page, and the step between that and the branch in the address of a file. */
  web?: { home: string; step: string } | undefined;
}

const FORGES = /^(?:www\.)?(?:github\.com|codeberg\.org|bitbucket\.org)$/;
const GITLAB = /^(?:www\.)?gitlab\.com$/;
const COMMIT_STEP = String.raw`commits?(?=\/[\da-f]{7,40}$)`;
const PAGE_ANYWHERE = new RegExp(
  String.raw`^(.+?)\/(-\/(?:tree|blob|${COMMIT_STEP})|(?<=\.git\/)(?:tree|blob))\/(.+)$`,
);
const PAGE_ON_FORGE = new RegExp(
  String.raw`^(\/[^/]+\/[^/]+)(?:\/(tree|blob|src\/(?:branch|tag|commit)|src|${COMMIT_STEP})\/(.+))?$`,
);
/** Groups nest, so a project's path runs up to a name that GitLab keeps for its own pages. */
const PAGE_ON_GITLAB = new RegExp(
  String.raw`^(?!\/(?:help|explore|groups|users|dashboard|api)\/)((?:\/(?!(?:-|tree|blob|wikis|raw|commits)(?:\/|$))[^/]+){2,}?)(?:\/(tree|blob|${COMMIT_STEP})\/(.+))?$`,
);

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
  const onHost = GITLAB.test(url.hostname)
    ? PAGE_ON_GITLAB
    : FORGES.test(url.hostname)
      ? PAGE_ON_FORGE
      : undefined;
  const page = isHttp ? (PAGE_ANYWHERE.exec(path) ?? onHost?.exec(path)) : undefined;
  const isMarked = /^git\+/i.test(location);
  if (isHttp && !page && !path.endsWith('.git') && !isMarked) return undefined;

  const [, repository = path, step, rest] = page ?? [];
  // GitHub adds `?tab=` to the link of a README's heading.
  const fragment = rest || url.hash === '#readme' || url.searchParams.has('tab') ? '' : url.hash;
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
    mayBeHeading: !!page && !path.endsWith('.git') && folder.length === 0,
    folder: folder.join(':'),
    branchAndFolder: rest && unescape(rest),
    web: url.hostname ? { home, step: fileStepOf(step, url.hostname) } : undefined,
  };
}

function fileStepOf(step: string | undefined, host: string): string {
  if (step && !/^commits?$/.test(step)) return step.replace(/tree|(?<=-\/)commits?/, 'blob');
  if (/gitlab/.test(host)) return '-/blob';
  return /codeberg|gitea|forgejo|bitbucket/.test(host) ? 'src' : 'blob';
}
