import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { FakeGemini } from '../fakes/gemini.js';
import type { Thinking } from '../fakes/word-model.js';
import { ROOT } from '../rigs/environment.js';
import { closing, tempFolder } from '../rigs/scope.js';

export const RELEASES = ['0.1.0', '0.2.0'] as const;
export type Release = (typeof RELEASES)[number];

export const releaseFolder = (release: Release): string => join(ROOT, `test/fixtures/release-${release}`);

/** Tests get copies, because opening a database or editing a file would change the fixture. */
export function copyOfReleased(release: Release, folder: 'data-dir' | 'config'): string {
  const copy = tempFolder();
  cpSync(join(releaseFolder(release), folder), copy, { recursive: true });
  return copy;
}

/** Gaps, votes and buttons expire, so the process gets a clock that starts at a fixed time and runs on. */
export function clockAt(time: string) {
  const module = `const Real = Date, shift = ${Date.parse(time)} - Real.now(), now = () => Real.now() + shift;
    globalThis.Date = new Proxy(Real, {
      get: (target, name) => (name === 'now' ? now : target[name]),
      construct: (target, args, as) => Reflect.construct(target, args.length ? args : [now()], as),
    });`;
  return { env: { NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(module)}` } };
}

/** The stand-in, under the embedding model that made the stored vectors, whatever the default is today. */
export async function openGemini(thinking?: Thinking) {
  const gemini = closing(await new FakeGemini(thinking).listen());
  const settings = {
    geminiApiKey: 'AQ.test-key',
    geminiBaseUrl: gemini.url,
    embeddingModel: 'gemini-embedding-2',
  };
  return { gemini, settings };
}
