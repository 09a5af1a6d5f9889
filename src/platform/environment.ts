import { isUtf8 } from 'node:buffer';
import { existsSync, readFileSync } from 'node:fs';
import { parse } from 'dotenv';
import { decodeText } from '../text/decode.js';
import { messageOf, UsageError } from './errors.js';
import type { Environment } from './settings.js';

/** dotenv would take the branch and folder in `URL.git#main:docs` for a comment, and the whole repository would be read. */
const UNQUOTED_FRAGMENT =
  /^([ \t]*(?:export +)?DOCS_PATH *= *)([^'"`#\n]*(?::\/\/|git@)[^\s'"`#]*#[^\s'"`]+(?: +[^\s'"`#][^\s'"`]*)*)/gm;

/** The process's variables, over those of `.env` in the working folder. `process.env` is left as it is. */
export function readEnvironment(): Environment {
  if (!existsSync('.env')) return process.env;
  try {
    const bytes = readFileSync('.env');
    const values = parse(decodeText(bytes).replace(UNQUOTED_FRAGMENT, '$1"$2"'));
    // A few letters are too little to tell one legacy code page from another for certain.
    const guessed =
      !isUtf8(bytes) &&
      !bytes.includes(0) &&
      Object.keys(values).find((name) => /\P{ASCII}/u.test(values[name]!));
    if (guessed) {
      process.emitWarning(`.env is not UTF-8, so the letters in ${guessed} are a guess. Save it as UTF-8.`);
    }
    return { ...values, ...process.env };
  } catch (error) {
    throw new UsageError(`Cannot read .env: ${messageOf(error)}`);
  }
}
