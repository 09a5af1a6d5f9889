import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { FakeGemini } from '../fakes/gemini.js';
import type { Thinking } from '../fakes/word-model.js';
import { ROOT } from '../rigs/environment.js';
import { closing, tempFolder } from '../rigs/scope.js';

export const RELEASE = join(ROOT, 'test/fixtures/release-0.1.0');

/** Tests get copies, because opening a database or editing a file would change the fixture. */
export function copyOfReleased(folder: 'data-dir' | 'config'): string {
  const copy = tempFolder();
  cpSync(join(RELEASE, folder), copy, { recursive: true });
  return copy;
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
