import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { z } from 'zod';
import { messageOf, UsageError } from './errors.js';
import { PACKAGE_ROOT } from './package.js';
import { decodeText } from '../text/decode.js';

/** The files in config/. One of the same name in CONFIG_DIR takes the place of the packaged one. */
export class Config {
  readonly #own: string | undefined;

  constructor(configDir: string | undefined) {
    if (configDir && !existsSync(configDir)) {
      throw new UsageError(`CONFIG_DIR should be a folder; ${configDir} is missing.`);
    }
    this.#own = configDir;
  }

  text(name: string): string {
    return decodeText(readFileSync(this.#path(name)));
  }

  yaml<T>(name: string, schema: z.ZodType<T>): T {
    try {
      return schema.parse(parse(this.text(name)));
    } catch (error) {
      const problem = error instanceof z.ZodError ? z.prettifyError(error) : messageOf(error);
      throw new UsageError(`${this.#path(name)} is not valid:\n${problem}`);
    }
  }

  #path(name: string): string {
    const own = this.#own && join(this.#own, name);
    return own && existsSync(own) ? own : join(PACKAGE_ROOT, 'config', name);
  }
}

/** Fills `{name}` in a fixed text. Values are not searched for further placeholders. */
export function fill(text: string, values: Record<string, string | number> = {}): string {
  return text.replace(/\{(\w+)\}/g, (whole, name: string) => String(values[name] ?? whole));
}
