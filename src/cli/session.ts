import { readFileSync } from 'node:fs';
import type { z } from 'zod';
import type { Assistant } from '../assistant.js';
import { launch, type LaunchOptions } from '../assistant/launch.js';
import { readEnvironment } from '../platform/environment.js';
import { messageOf, UsageError } from '../platform/errors.js';
import { redactor } from '../platform/log.js';
import { decodeText } from '../text/decode.js';
import { mistypedSettings } from './doctor/mistyped-settings.js';

export interface SpaceFlag {
  space?: string[];
}

export interface JsonFlag {
  json?: boolean;
}

let environment: NodeJS.ProcessEnv | undefined;

/** Adds `.env` to `process.env`, where LangChain's providers and child processes read it. */
export const loadEnvironment = (): NodeJS.ProcessEnv =>
  (environment ??= Object.assign(process.env, readEnvironment()));

/** Opens the assistant for the length of one command. */
export async function withAssistant(
  work: (assistant: Assistant) => Promise<void> | void,
  options?: LaunchOptions,
): Promise<void> {
  const assistant = await launch(loadEnvironment(), options);
  try {
    for (const suggestion of mistypedSettings(loadEnvironment())) assistant.log.warn(suggestion);
    await work(assistant);
  } catch (error) {
    if (error instanceof Error) error.message = redactor(assistant.settings)(error.message);
    throw error;
  } finally {
    await assistant.close();
  }
}

/** Documents and answers may hold escape sequences, which a terminal would obey. */
export function print(text: string): void {
  process.stdout.write(`${text.replace(/[^\P{Cc}\n\t]/gu, '')}\n`);
}

export function printResult<T>(value: T, { json }: JsonFlag, describe: (value: T) => string): void {
  print(json ? JSON.stringify(value, null, 2) : describe(value));
}

export function readTextFile(file: string): string {
  try {
    return decodeText(readFileSync(file));
  } catch (error) {
    throw new UsageError(`Cannot read ${file}: ${messageOf(error)}`);
  }
}

/** Parses every line before any is used. `plain` reads a line that is not a JSON object. */
export function readJsonLines<T>(file: string, schema: z.ZodType<T>, plain?: (line: string) => unknown): T[] {
  const rows = readTextFile(file)
    .split('\n')
    .flatMap((raw, at) => {
      const line = raw.trim();
      if (!line) return [];
      let value: unknown;
      try {
        value = plain && !line.startsWith('{') ? plain(line) : JSON.parse(line);
      } catch {
        throw new UsageError(`${file}, line ${at + 1}: it is not valid JSON.`);
      }
      const { data, error } = schema.safeParse(value);
      if (error) {
        throw new UsageError(
          `${file}, line ${at + 1}: ${error.issues.map(({ path, message }) => `${path.join('.')}: ${message}`).join('; ')}`,
        );
      }
      return [data];
    });
  if (rows.length === 0) throw new UsageError(`${file} is empty.`);
  return rows;
}

/** Aborts on the first SIGTERM or SIGINT. The second ends the process at once, as usual. */
export function stopSignal(): AbortSignal {
  const stop = new AbortController();
  for (const name of ['SIGTERM', 'SIGINT']) process.once(name, () => stop.abort());
  return stop.signal;
}
