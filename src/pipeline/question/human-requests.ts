import { anyOf, wordPattern, type Lexicon } from '../../text/lexicon.js';
import { greetingOf } from './courtesies.js';

/** `only`: the message says nothing else. `also`: it may hold a question too, which must be answered. */
export type HumanRequest = 'only' | 'also';

const CLAUSE_END = /(?<=[.,;!?\n。，！？؟،])/;

/** Gives a function that tells whether a message asks for a person. The words are in config/lexicon.yaml. */
export function humanRequests(words: Lexicon): (text: string) => HumanRequest | undefined {
  const [human, staff, talk] = [words.humans, words.staff, words.talkTo].map((list) =>
    wordPattern(anyOf(list)),
  );
  const anyone = anyOf([...words.humans, ...words.staff]);
  const fillers = [...words.humanFillers, ...words.please, ...words.thanks, ...words.complaints];
  const between = String.raw`\s*(?:${anyOf(words.humanFillers)}\s*){0,3}`;
  const talkToAnyone = wordPattern(`${talk!.source}${between}${anyone}|${anyone}${between}${talk!.source}`);
  const known = wordPattern(
    String.raw`${anyOf([...words.humans, ...words.staff, ...words.talkTo, ...fillers])}|${greetingOf(words)}|[\s\p{P}\p{S}\ufe0f]`,
    'g',
  );
  const saysNoMore = (text: string) => text.length <= 200 && !text.replace(known, '');
  // "Can I chat with an agent?" may be about the product, so with a question mark only a plain "human" is certain.
  const isCertain = (text: string) =>
    saysNoMore(text) && (human!.test(text) || (talkToAnyone.test(text) && !/[?？؟吗]/.test(text)));

  return (typed) => {
    const text = typed.replace(/’/g, "'").replace(/İ/g, 'i');
    if (isCertain(text)) return 'only';
    const asks =
      talkToAnyone.test(text) ||
      (staff!.test(text) && saysNoMore(text)) ||
      text.split(CLAUSE_END).some(isCertain);
    return asks ? 'also' : undefined;
  };
}
