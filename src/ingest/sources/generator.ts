import { existsSync, readdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { SiteGenerator } from '../readers/links/address.js';

const SIGNS: [RegExp, SiteGenerator][] = [
  [/^docusaurus\.config\./, 'Docusaurus'],
  [/^\.vitepress$/, 'VitePress'],
  [/^mkdocs\.ya?ml$/, 'MkDocs'],
  [/^(?:mint|docs)\.json$/, 'Mintlify'],
  [/^(?:hugo\.(?:toml|ya?ml|json)|archetypes|\.hugo_build\.lock)$/, 'Hugo'],
  [/^conf\.py$/, 'Sphinx'],
  [/^book\.toml$/, 'mdBook'],
  [/^astro\.config\./, 'Starlight'],
  [/^\.gitbook(?:\.ya?ml)?$/, 'GitBook'],
  [/^\.obsidian$/, 'Obsidian'],
];
/** How many parent folders are searched: enough to reach a project's root from src/content/docs. */
const LEVELS_ABOVE = 3;

/** The site generator whose files lie in a folder, or a little above it in the same repository. */
export function generatorOf(folder: string): SiteGenerator | undefined {
  for (let at = resolve(folder), level = 0; level <= LEVELS_ABOVE; at = dirname(at), level++) {
    const names = namesIn(at);
    const found = SIGNS.find(([sign]) => names.some((name) => sign.test(name)))?.[1];
    if (found) return found;
    if (names.includes('config.toml') && names.includes('content')) return 'Hugo';
    if (existsSync(join(at, '.git'))) break;
  }
  return undefined;
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}
