import { readFile } from 'node:fs/promises';
import { z } from 'zod';
import { parseJson } from '../../platform/json.js';
import { decodeText } from '../../text/decode.js';

const CONFIGS = ['ts', 'js', 'mjs', 'cjs'].map((extension) => `docusaurus.config.${extension}`);

/**
 * The version that a Docusaurus project among these files serves by default: its `lastVersion`, or else the first in
 * versions.json. `files` gives each path's location.
 */
export async function servedVersion(files: ReadonlyMap<string, Buffer>): Promise<string | undefined> {
  const versioned = [...files.keys()].find((path) => /(?:^|\/)versioned_docs\//.test(path));
  if (!versioned) return undefined;
  const root = versioned.slice(0, versioned.indexOf('versioned_docs/'));
  const textOf = async (name = '') => {
    const location = files.get(root + name);
    return location ? readFile(location).then(decodeText, () => '') : '';
  };
  const config = await textOf(CONFIGS.find((name) => files.has(root + name)));
  const last = /^(?:(?!\/\/).)*\blastVersion:\s*['"`]([^'"`]+)/m.exec(config)?.[1];
  return last ?? parseJson(z.array(z.string()), await textOf('versions.json'))?.[0];
}
