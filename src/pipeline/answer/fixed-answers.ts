import { z } from 'zod';
import { CURRENT } from '../../knowledge/copies/version-names.js';
import { FAILURE_KINDS, type FailureKind } from '../../models/failure.js';
import type { Config } from '../../platform/config.js';
import { Translations } from '../../platform/translations.js';
import type { Attached } from '../read-attachments.js';
import type { Outcome } from './answer.js';
import { MISSING } from './reply.js';

const text = z.string();
const texts = z.object({
  notFound: text,
  quotation: text,
  liveUnavailable: text,
  secretHidden: text,
  pictureUnread: text,
  voiceUnread: text,
  textUnread: text,
  attachmentCut: text,
  missing: text,
  version: text,
  currentVersion: text,
  listCut: text,
  unsupported: text,
  about: text,
  greeting: text,
  thanks: text,
  upset: text,
  noted: text,
  stuck: text,
  failedRounds: text,
  wrong: text,
});
const fileSchema = z
  .object({ en: texts, failures: z.record(z.enum(FAILURE_KINDS), text) })
  .catchall(texts.partial());

/** The texts of config/answers.yaml. They are added outside the cache, so an edit shows at once. */
export class FixedAnswers {
  readonly #file: z.infer<typeof fileSchema>;
  readonly #answers: Translations;
  readonly #failures: Translations;

  constructor(config: Config) {
    this.#file = config.yaml('answers.yaml', fileSchema, ['en', 'failures']);
    this.#answers = new Translations(config, 'answers', 'answers.yaml', 'en');
    this.#failures = new Translations(config, 'failures', 'answers.yaml', 'failures');
  }

  say(name: keyof z.infer<typeof texts>, language: string): string {
    return this.#file[language]?.[name] ?? this.#answers.translate(name, this.#file.en[name], language);
  }

  #why(failure: FailureKind, language: string): string {
    return this.#failures.translate(failure, this.#file.failures[failure], language);
  }

  #whichVersions(versions: readonly string[], language: string): string {
    // A folder's name must not end the emphasis that it stands in.
    const named = versions
      .filter((name) => name !== CURRENT)
      .map((name) => name.replace(/[\\_*`[\]<]/g, '\\$&'));
    return [
      ...(versions.includes(CURRENT) ? [this.say('currentVersion', language)] : []),
      ...(named.length > 0
        ? [this.say('version', language).replace('{version}', () => named.join(' / '))]
        : []),
    ].join(' ');
  }

  #withMissing(text: string, language: () => string): string {
    return text.includes(MISSING) ? text.replaceAll(MISSING, () => this.say('missing', language())) : text;
  }

  /** The whole reply, when attachments were not read and no question came with them. */
  unread({ unread, failure }: Attached, language: string): string {
    const statements = unread.map((kind) => this.say(`${kind}Unread`, language));
    // These failures are temporary, so the member is told the reason and can try again later.
    const passing = failure && ['budget', 'rate-limit', 'daily-limit', 'timeout'].includes(failure);
    return [...statements, ...(passing ? [this.#why(failure, language)] : [])].join(' ');
  }

  /** The outcome's text, with what the asker should know about it. Most answers never need their `language`. */
  textOf(
    { kind, text, failure, liveUnavailable, cut, unsupported, stuck, failedRounds, versions = [] }: Outcome,
    masked: boolean,
    language: () => string,
    attached?: Attached,
  ): string {
    const body =
      kind === 'not-found'
        ? this.say(stuck ? 'stuck' : 'notFound', language())
        : this.#withMissing(text, language);
    const remarks = [
      kind === 'extracted' && this.say('quotation', language()),
      versions.length > 0 && this.#whichVersions(versions, language()),
      failure && kind !== 'curated' && this.#why(failure, language()),
      liveUnavailable && this.say('liveUnavailable', language()),
      cut && this.say('listCut', language()),
      unsupported && this.say('unsupported', language()),
      failedRounds && this.say('failedRounds', language()),
      ...(attached?.unread ?? []).map((kind) => this.say(`${kind}Unread`, language())),
      attached?.cut && this.say('attachmentCut', language()),
      (masked || attached?.masked) && this.say('secretHidden', language()),
    ].filter(Boolean);
    return remarks.length > 0 ? `${body}\n\n_${remarks.join(' ')}_` : body;
  }
}
