import { existsSync, readFileSync } from 'node:fs';
import { parse } from 'dotenv';
import { messageOf, UsageError } from './errors.js';
import type { Environment } from './settings.js';
import { decodeText } from './text/decode.js';

/** The process's variables, over those of `.env` in the working folder. `process.env` is left as it is. */
export function readEnvironment(): Environment {
  if (!existsSync('.env')) return process.env;
  try {
    return { ...parse(decodeText(readFileSync('.env'))), ...process.env };
  } catch (error) {
    throw new UsageError(`Cannot read .env: ${messageOf(error)}`);
  }
}
