import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, type SchemaOptions } from 'yaml';
import { z } from 'zod';
import { decodeText } from '../text/decode.js';
import { messageOf, UsageError } from './errors.js';
import { PACKAGE_ROOT } from './package.js';

const mapping = z.record(z.string(), z.unknown());
const packagedPath = (name: string) => join(PACKAGE_ROOT, 'config', name);

const readMapping = (path: string, options?: SchemaOptions) =>
  mapping.parse(parse(decodeText(readFileSync(path)), options) ?? {});

/** For a file that holds versions, where 2.10 is not 2.1. */
export const DECIMALS_AS_TEXT: SchemaOptions = {
  customTags: (tags) => tags.filter((tag) => typeof tag === 'string' || !tag.tag.endsWith(':float')),
};

/** The packaged files never change, and parsing them is the slowest part of opening an assistant. */
const packagedMappings = new Map<string, Record<string, unknown>>();

function readPackaged(name: string): Record<string, unknown> {
  const known = packagedMappings.get(name) ?? readMapping(packagedPath(name));
  packagedMappings.set(name, known);
  return known;
}

function checked<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    const problem = error instanceof z.ZodError ? z.prettifyError(error) : messageOf(error);
    throw new UsageError(`${path} is not valid:\n${problem}`);
  }
}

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
    return checked(this.#path(name), () => {
      const packaged = readPackaged(name);
      if (this.#path(name) === packagedPath(name)) return schema.parse(packaged);
      const own = readMapping(this.#path(name));
      if (!sections) return schema.parse({ ...packaged, ...own });
      for (const key of sections) {
        own[key] = { ...mapping.parse(packaged[key]), ...mapping.parse(own[key] ?? {}) };
      }
      return schema.parse(own);
    });
  }

  /** The file as the package ships it, or as the operator has it. Undefined where there is none. */
  layer<T>(
    whose: 'packaged' | 'own',
    name: string,
    schema: z.ZodType<T>,
    options?: SchemaOptions,
  ): T | undefined {
    const path = whose === 'packaged' ? packagedPath(name) : this.#own && join(this.#own, name);
    if (!path || !existsSync(path)) return undefined;
    return checked(path, () =>
      schema.parse(whose === 'packaged' ? readPackaged(name) : readMapping(path, options)),
    );
  }

  /** The names of the operator's own files in a folder. */
  ownFiles(folder: string): string[] {
    const path = this.#own && join(this.#own, folder);
    return path && existsSync(path) ? readdirSync(path) : [];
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
