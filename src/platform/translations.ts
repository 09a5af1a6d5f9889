import { z } from 'zod';
import type { Config } from './config.js';

const texts = z.record(z.string(), z.string());
const languageSchema = z.object({ answers: texts, failures: texts, commands: texts, texts }).partial();

type Language = z.infer<typeof languageSchema>;

/** The languages in config/languages/. */
const SHIPPED_LANGUAGES = ['ru', 'uk', 'es', 'pt', 'fr', 'de', 'tr', 'id', 'ar', 'fa', 'zh', 'ja'];

/** One section of the files in config/languages/, which translate the English texts of another file. */
export class Translations {
  readonly #config: Config;
  readonly #section: keyof Language;
  readonly #packagedEnglish: Record<string, string>;
  readonly #own = new Map<string, Language | undefined>();
  readonly #packaged = new Map<string, Language | undefined>();

  /** The English texts stand under `key` in `file`. */
  constructor(config: Config, section: keyof Language, file: string, key: string) {
    this.#config = config;
    this.#section = section;
    this.#packagedEnglish = config.layer('packaged', file, z.object({ [key]: texts }))![key]!;
    for (const name of config.ownFiles('languages').filter((name) => name.endsWith('.yaml'))) {
      this.#own.set(name.slice(0, -'.yaml'.length), config.layer('own', `languages/${name}`, languageSchema));
    }
  }

  get languages(): string[] {
    return [...new Set([...SHIPPED_LANGUAGES, ...this.#own.keys()])];
  }

  /**
   * The operator's own translation comes first. If they changed the English text, that is used untranslated, because
   * the packaged translation would say something else.
   */
  translate(name: string, english: string, language: string): string {
    const own = this.#own.get(language)?.[this.#section]?.[name];
    if (own !== undefined) return own;
    if (english !== this.#packagedEnglish[name] || !SHIPPED_LANGUAGES.includes(language)) return english;
    if (!this.#packaged.has(language)) {
      this.#packaged.set(
        language,
        this.#config.layer('packaged', `languages/${language}.yaml`, languageSchema),
      );
    }
    return this.#packaged.get(language)?.[this.#section]?.[name] ?? english;
  }
}
