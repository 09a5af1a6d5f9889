import { execFile } from 'node:child_process';
import { MINUTE } from '../../platform/time.js';
import { MAX_TEXT_BYTES } from '../limits.js';

/** Each language slows Tesseract down, so if more than this many are installed, it uses only its default. */
const MOST_LANGUAGES = 4;

function run(args: string[], input?: Uint8Array): Promise<string> {
  return new Promise((resolve, reject) => {
    // Tesseract's threads wait for each other, which on a small or busy machine costs more time than they save.
    const env = { OMP_THREAD_LIMIT: '1', ...process.env };
    const options = { env, timeout: 2 * MINUTE, maxBuffer: MAX_TEXT_BYTES };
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
  // With the `osd` data installed, Tesseract can detect which way up a page was scanned.
  const canTurn = /^osd\r?$/m.test(listed);
  return async (picture) => {
    const turned = canTurn ? await run(['stdin', 'stdout', ...choice, '--psm', '1'], picture) : '';
    // That detection can return nothing for a picture with few words, so such a picture is read again without it.
    return turned.trim() ? turned : run(['stdin', 'stdout', ...choice], picture);
  };
}
