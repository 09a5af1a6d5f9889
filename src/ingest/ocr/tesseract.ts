import { execFile } from 'node:child_process';
import { MINUTE } from '../../platform/time.js';
import { MAX_TEXT_BYTES } from '../limits.js';

/** Each language slows it, so with more than these it is left to its default. */
const MOST_LANGUAGES = 4;

function run(args: string[], input?: Uint8Array): Promise<string> {
  return new Promise((resolve, reject) => {
    const options = { timeout: 2 * MINUTE, maxBuffer: MAX_TEXT_BYTES };
    const child = execFile('tesseract', args, options, (error, stdout, stderr) => {
      if (!error) resolve(stdout);
      else reject(new Error(`tesseract failed: ${stderr.trim() || error.message}`, { cause: error }));
    });
    child.stdin?.on('error', () => {}).end(input);
  });
}

/** Reads a picture in the languages that are installed. Undefined where no `tesseract` on PATH runs. */
export async function findTesseract(): Promise<((picture: Uint8Array) => Promise<string>) | undefined> {
  const listed = await run(['--list-langs']).catch(() => undefined);
  if (listed === undefined) return undefined;
  const languages = listed
    .split(/\r?\n/)
    .filter((line) => /^[a-z]{3}(?:_\w+)?$/.test(line) && line !== 'osd');
  const choice =
    languages.length > 0 && languages.length <= MOST_LANGUAGES ? ['-l', languages.join('+')] : [];
  return (picture) => run(['stdin', 'stdout', ...choice], picture);
}
