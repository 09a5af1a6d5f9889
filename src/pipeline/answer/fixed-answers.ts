import { z } from 'zod';
import { FAILURE_KINDS } from '../../models/failure.js';
import type { Config } from '../../platform/config.js';
import { detectLanguage } from '../../text/analysis/language.js';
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
  listCut: text,
  unsupported: text,
  about: text,
  greeting: text,
  thanks: text,
});
const fileSchema = z
  .object({ en: texts, failures: z.record(z.enum(FAILURE_KINDS), text) })
  .catchall(texts.partial());

/** The texts of config/answers.yaml. They are added outside the cache, so an edit shows at once. */
export class FixedAnswers {
  readonly #file: z.infer<typeof fileSchema>;

  constructor(config: Config) {
    this.#file = config.yaml('answers.yaml', fileSchema, ['en', 'failures']);
  }

  say(name: keyof z.infer<typeof texts>, inLanguageOf: string): string {
    return this.#file[detectLanguage(inLanguageOf) ?? 'en']?.[name] ?? this.#file.en[name];
  }

  #withMissing(text: string, inLanguageOf: string): string {
    return text.includes(MISSING) ? text.replaceAll(MISSING, () => this.say('missing', inLanguageOf)) : text;
  }

  /** The whole reply, when attachments were not read and no question came with them. */
  unread({ unread, failure }: Attached, inLanguageOf: string): string {
    const statements = unread.map((kind) => this.say(`${kind}Unread`, inLanguageOf));
    // These pass, so it is worth the member's while to know them.
    const passing = failure && ['budget', 'rate-limit', 'daily-limit', 'timeout'].includes(failure);
    return [...statements, ...(passing ? [this.#file.failures[failure]] : [])].join(' ');
  }

  /** The outcome's text, with what the asker should know about it. */
  textOf(
    { kind, text, question, failure, liveUnavailable, cut, unsupported }: Outcome,
    masked: boolean,
    attached?: Attached,
  ): string {
    const body =
      kind === 'not-found' ? this.say('notFound', question.text) : this.#withMissing(text, question.text);
    const remarks = [
      kind === 'extracted' && this.say('quotation', question.text),
      failure && kind !== 'curated' && this.#file.failures[failure],
      liveUnavailable && this.say('liveUnavailable', question.text),
      cut && this.say('listCut', question.text),
      unsupported && this.say('unsupported', question.text),
      ...(attached?.unread ?? []).map((kind) => this.say(`${kind}Unread`, question.text)),
      attached?.cut && this.say('attachmentCut', question.text),
      (masked || attached?.masked) && this.say('secretHidden', question.text),
    ].filter(Boolean);
    return remarks.length > 0 ? `${body}\n\n_${remarks.join(' ')}_` : body;
  }
}
