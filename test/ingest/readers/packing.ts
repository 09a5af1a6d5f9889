import { zipSync } from 'fflate';

export const zipOf = (files: Record<string, string | Uint8Array>): Buffer =>
  Buffer.from(
    zipSync(Object.fromEntries(Object.entries(files).map(([name, data]) => [name, Buffer.from(data)]))),
  );

/** Makes every file of an archive declare this size, whatever it holds. */
export function declaring(size: number, archive: Buffer): Buffer {
  const copy = Buffer.from(archive);
  for (let at = -1; (at = copy.indexOf('PK\x01\x02', at + 1)) >= 0;) copy.writeUInt32LE(size, at + 24);
  return copy;
}
