import { readFileSync } from 'node:fs';
import { readDocument } from '../../../src/ingest/readers/index.js';
import type { Content } from '../../../src/knowledge/passage.js';

export function fixture(name: string): Buffer {
  return readFileSync(new URL(`../../fixtures/formats/${name}`, import.meta.url));
}

export async function contentOf(name: string, data: string | Uint8Array = fixture(name)): Promise<Content> {
  const reading = await readDocument(name, Buffer.from(data));
  if (reading.kind === 'skipped') throw new Error(`${name} was skipped: ${reading.reason}`);
  return reading.content;
}

export async function textOf(name: string, data?: string | Uint8Array): Promise<string> {
  return (await contentOf(name, data)).chunks.map(({ text }) => text).join('\n\n');
}

export async function reasonOf(name: string, data: string | Uint8Array = fixture(name)): Promise<string> {
  const reading = await readDocument(name, Buffer.from(data));
  if (reading.kind === 'read') throw new Error(`${name} was read`);
  return reading.reason;
}
