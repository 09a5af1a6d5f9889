import { LANGUAGES, scriptOf, SCRIPTS } from '../../text/analysis/language-table.js';
import { detectLanguage, likelyLanguages } from '../../text/analysis/language.js';
import { forms as termForms, isStop, terms } from '../../text/analysis/terms.js';
import { fold } from '../../text/fold.js';
import { anyOf, wordPattern, type Lexicon } from '../../text/lexicon.js';
import { BOT_NAME, greetingOf } from './courtesies.js';
import { humanRequests, type HumanRequest } from './human-requests.js';
import { IntentWords, type Intent } from './intents.js';

/** `about`: "who are you?". `upset`: "that is wrong", 😡. `noted`: "ok", 👍. */
export type SmallTalk = 'greeting' | 'thanks' | 'upset' | 'noted' | 'about';

const QUESTION_MARK = /[?？؟](?!\w)/;
const EMOJI = String.raw`(?:\p{Extended_Pictographic}|[\u{1F3FB}-\u{1F3FF}]|\ufe0f|\u200d)`;

/** What kind of message a text is, by its form alone and with no model. The words are in config/lexicon.yaml. */
export class MessageForms {
  readonly #smallTalk: [SmallTalk, RegExp][];
  readonly #pleasantries: RegExp;
  readonly #aboutBot: Set<string>;
  readonly #style: RegExp;
  readonly #styleFillers: RegExp;
  readonly #pointers: RegExp;
  readonly #opensQuestion: RegExp;
  readonly #request: RegExp;
  readonly #chatter: RegExp;
  readonly #cues: [language: string, RegExp][];
  readonly #words: Lexicon;
  readonly #earlier: RegExp;
  #intentWords: IntentWords | undefined;
  #humanRequest: ReturnType<typeof humanRequests> | undefined;

  constructor(words: Lexicon) {
    this.#words = words;
    const [greeting, thanks] = [
      `${greetingOf(words)}|${anyOf(words.howAreYou)}`,
      anyOf([...words.thanks, ...words.moreThanks, '🙏']),
    ];
    this.#smallTalk = [
      ['upset', wordPattern(anyOf(words.complaints))],
      ['thanks', wordPattern(thanks)],
      ['greeting', wordPattern(`${greeting}|^@`)],
    ];
    const phrases = anyOf([
      ...words.thanks,
      ...words.moreThanks,
      ...words.complaints,
      ...words.acknowledgements,
      ...words.remarks,
      ...words.howAreYou,
    ]);
    this.#pleasantries = wordPattern(
      String.raw`${phrases}|${greeting}|${BOT_NAME}|${EMOJI}|[\s,.!:;،、。—…¡¿?؟()-]`,
      'g',
    );
    this.#aboutBot = new Set(words.aboutBot);
    this.#style = wordPattern(anyOf([...words.styles, ...languageNames()]), 'g');
    this.#styleFillers = wordPattern(
      String.raw`${anyOf([...words.styleFillers, ...words.please])}|[\s\p{P}]`,
      'g',
    );
    this.#pointers = wordPattern(
      String.raw`${anyOf([...words.pointers, ...words.pointerFillers, ...words.earlier, ...words.please, ...words.thanks])}|[\s\p{P}^]|${EMOJI}`,
      'g',
    );
    this.#opensQuestion = wordPattern(
      String.raw`(?:^|[.!\n] *)(?:(?:${greeting}|${anyOf(words.please)}|so|ok|okay|and|but|also)[\s,!]+){0,3}¿?${anyOf(words.questionOpeners)}`,
    );
    this.#earlier = wordPattern(anyOf(words.earlier));
    this.#request = wordPattern(anyOf(words.requests));
    this.#chatter = wordPattern(anyOf(words.chatter));
    this.#cues = Object.entries(words.languageCues).map(([language, cues]) => [
      language,
      wordPattern(anyOf(cues)),
    ]);
  }

  /** For a message that holds nothing else. */
  smallTalkIn(text: string): SmallTalk | undefined {
    if (text.length >= 80 || !/[\p{L}\p{So}]/u.test(text) || text.replace(this.#pleasantries, '')) {
      return undefined;
    }
    return this.#smallTalk.find(([, sign]) => sign.test(text))?.[0] ?? 'noted';
  }

  isAboutBot(text: string): boolean {
    return this.#aboutBot.has(fold(text));
  }

  /** Whether it asks for a person, and whether that is all it says. */
  asksForHuman(text: string): HumanRequest | undefined {
    return (this.#humanRequest ??= humanRequests(this.#words))(text);
  }

  get #intents(): IntentWords {
    return (this.#intentWords ??= new IntentWords(this.#words));
  }

  /** What a message in a conversation is, where its words leave no doubt: "wrong answer", "still the same error". */
  certainIntent(text: string): Intent | undefined {
    return this.#intents.certain(text);
  }

  /** What a message in a conversation probably is, for when no model can tell. */
  likelyIntent(text: string, isReply: boolean): Intent {
    if (this.asksForHuman(text)) return 'question';
    return this.certainIntent(text) ?? (this.asks(text) ? 'question' : this.#intents.likely(text, isReply));
  }

  /** Whether it may mean what its sender wrote before: "any idea? see above". */
  pointsBack(text: string): boolean {
    return this.onlyPoints(text) || this.#earlier.test(text);
  }

  /** Whether it says nothing but how the last answer should be given again: "shorter", "in Spanish". */
  asksForStyle(text: string): boolean {
    const rest = text.replace(this.#style, '');
    return rest !== text && !rest.replace(this.#styleFillers, '');
  }

  /** Whether it only points at another message: "can you answer this?", "^". "Why?" adds something. */
  onlyPoints(text: string): boolean {
    return !text.replace(this.#pointers, '');
  }

  /** Whether it is a question or a request, as against a remark. */
  asks(text: string): boolean {
    if (!/\p{L}/u.test(text) || this.smallTalkIn(text)) return false;
    return (
      QUESTION_MARK.test(text) ||
      this.#opensQuestion.test(text) ||
      this.#request.test(text) ||
      this.asksForStyle(text)
    );
  }

  /** Whether it is one short, well-formed question about something, and no social chatter. */
  isPlainQuestion(text: string): boolean {
    const isOneSentence = text.length <= 160 && /^[^.!?\n]*(?:\.\S[^.!?\n]*)*[?？؟]$/.test(text);
    return (
      isOneSentence && this.#opensQuestion.test(text) && !this.isChatter(text) && terms(text).length >= 2
    );
  }

  /** Whether it is put to the people present: "anyone up for lunch?". */
  isChatter(text: string): boolean {
    return this.#chatter.test(text);
  }

  /** Whether nothing more is likely to follow in another message. */
  isComplete(text: string): boolean {
    const smallTalk = this.smallTalkIn(text);
    if (smallTalk) return smallTalk !== 'greeting';
    if (QUESTION_MARK.test(text) || this.asksForStyle(text) || this.asksForHuman(text) === 'only') {
      return true;
    }
    const words = termForms(text, detectLanguage(text));
    if (/[.!。！]$/.test(text)) return words.length >= 5;
    return this.#opensQuestion.test(text) && words.length >= 5 && !isStop(words.at(-1)!);
  }

  /** The language for fixed texts: the message's own, else `languageCode` (a tag such as pt-br), else English. */
  languageOf(text: string, languageCode?: string): string {
    const preferred = languageCode?.toLowerCase().split(/[-_]/)[0];
    const detected = detectLanguage(text);
    if (detected) return detected;
    const cued = this.#cues.filter(([, cue]) => cue.test(text)).map(([language]) => language);
    const likely = cued.length > 0 ? cued : likelyLanguages(text);
    if (preferred && likely.includes(preferred)) return preferred;
    if (likely.length === 1 || cued.length > 0) return likely[0]!;
    const script = scriptOf(text.replace(/\p{sc=Latin}/gu, ''));
    if (!script) return preferred ?? 'en';
    return preferred && LANGUAGES[preferred]?.script === script ? preferred : SCRIPTS[script].usual;
  }
}

/** Each language's name in English and in itself. */
function languageNames(): string[] {
  return Object.keys(LANGUAGES).flatMap((code) =>
    ['en', code].flatMap(
      (locale) => new Intl.DisplayNames(locale, { type: 'language' }).of(code)?.toLowerCase() ?? [],
    ),
  );
}
