import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { z } from 'zod';
import { decodeText } from '../text/decode.js';
import { messageOf, UsageError } from './errors.js';
import { PACKAGE_ROOT } from './package.js';

const mapping = z.record(z.string(), z.unknown());
const packagedPath = (name: string) => join(PACKAGE_ROOT, 'config', name);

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

  /**
   * An operator's file may date from an earlier release, so the keys that it lacks come from the packaged one. With
   * `sections`, only keys inside those are added: a menu line or a language that the operator deleted stays deleted.
   */
  yaml<T>(name: string, schema: z.ZodType<T>, sections?: readonly string[]): T {
    try {
      const read = (path: string) => mapping.parse(parse(decodeText(readFileSync(path))) ?? {});
      const packaged = read(packagedPath(name));
      if (this.#path(name) === packagedPath(name)) return schema.parse(packaged);
      const own = read(this.#path(name));
      if (!sections) return schema.parse({ ...packaged, ...own });
      for (const key of sections)
        own[key] = { ...mapping.parse(packaged[key]), ...mapping.parse(own[key] ?? {}) };
      return schema.parse(own);
    } catch (error) {
      const problem = error instanceof z.ZodError ? z.prettifyError(error) : messageOf(error);
      throw new UsageError(`${this.#path(name)} is not valid:\n${problem}`);
    }
  }

  #path(name: string): string {
    const own = this.#own && join(this.#own, name);
    return own && existsSync(own) ? own : packagedPath(name);
  }
}

/** Fills `{name}` in a fixed text. Values are not searched for further placeholders. */
export function fill(text: string, values: Record<string, string | number> = {}): string {
  return text.replace(/\{(\w+)\}/g, (whole, name: string) => String(values[name] ?? whole));
}
