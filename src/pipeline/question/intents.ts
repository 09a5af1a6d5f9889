import { anyOf, wordPattern, type Lexicon } from '../../text/lexicon.js';

/**
 * What a message in a conversation is. `problem`: it goes on. `correction`: of what the member meant. `wrong`: the
 * answer is. `human`: they want one.
 */
export const INTENTS = ['question', 'problem', 'correction', 'wrong', 'human', 'remark'] as const;

export type Intent = (typeof INTENTS)[number];

/** Those that want no answer from the documents. */
export type ReactionIntent = Extract<Intent, 'wrong' | 'human' | 'remark'>;

/** What the words of a message show of its intent. They are in config/lexicon.yaml. */
export class IntentWords {
  readonly #certain: [Intent, RegExp][];
  readonly #trouble: RegExp;
  readonly #content: RegExp;
  readonly #doubt: RegExp;

  constructor(words: Lexicon) {
    const alone = (phrases: string[]) => wordPattern(String.raw`^${anyOf(phrases)}[\s.!。！…(]*$`);
    this.#certain = [
      ['wrong', alone(words.saysWrong)],
      ['problem', alone(words.saysItPersists)],
    ];
    this.#trouble = wordPattern(anyOf([...words.trouble, ...words.saysItPersists, ...words.complaints]));
    this.#content = wordPattern(
      anyOf([...words.thanks, ...words.moreThanks, ...words.acknowledgements, ...words.remarks]),
      'g',
    );
    this.#doubt = wordPattern(String.raw`\d|n't|${anyOf(words.negations)}`);
  }

  /** For a message that is one known phrase and nothing else. */
  certain(text: string): Intent | undefined {
    return this.#certain.find(([, phrase]) => phrase.test(plain(text)))?.[0];
  }

  /**
   * For a statement that no model can read. One that replies to an answer is taken for a problem unless it sounds
   * content, because silence would end the conversation.
   */
  likely(statement: string, isReply: boolean): Intent {
    if (this.#trouble.test(plain(statement))) return 'problem';
    if (!isReply) return 'question';
    const rest = plain(statement).replace(this.#content, '');
    return rest !== plain(statement) && !this.#doubt.test(rest) ? 'remark' : 'problem';
  }
}

const plain = (text: string): string => text.replaceAll('’', "'");
