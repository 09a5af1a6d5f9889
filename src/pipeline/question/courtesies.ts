import { anyOf, wordPattern, type Lexicon } from '../../text/lexicon.js';

const SMILEY = String.raw`(?:[\u{1F600}-\u{1F64F}\u{1F914}\u{1F917}\u{1F979}\u{1F97A}\u{1F44B}\u{1F44D}☺❤][\u{1F3FB}-\u{1F3FF}\ufe0f]?)`;
/** In Telegram the door removes the bot's real name. Any other bot's may be what the question is about. */
export const BOT_NAME = String.raw`@askonce\w*`;
export const greetingOf = (words: Lexicon): string =>
  `${anyOf(words.greetings)}(?:,? ${anyOf(words.audience)})?`;

/**
 * Gives a function that drops a greeting, "please" or "thanks" from the ends of a question. One is dropped only where
 * punctuation sets it off and no meaning can hang on it. One that stays costs a verdict of the match stage at most.
 */
export function courtesyRemover(words: Lexicon): (text: string) => string {
  const closing = anyOf([...words.please, ...words.thanks, ...words.signOffs]);
  const tail = String.raw`(?:[\s,.!?。]|${SMILEY}|:-?\)){0,12}$`;
  // A colon or a dash does not count: it makes a heading of the word before it.
  const leading = wordPattern(
    String.raw`^(${greetingOf(words)}|${anyOf([...words.please, ...words.thanks])})(?: ${BOT_NAME})?(?: ?(?:[,!،、。\n]|\.(?!\S)|${SMILEY}))+\s*`,
  );
  const afterSentence = wordPattern(
    String.raw`(?<=[?!؟。]|[\p{L}\d]\.(?=\s))\s*(${closing}|${BOT_NAME})${tail}`,
  );
  const afterComma = wordPattern(String.raw`(?<=\p{L}|\d)[,،] ?(${closing}|${BOT_NAME})${tail}`);
  const decorations = [
    wordPattern(String.raw`^(?:${BOT_NAME}[,:]?|${SMILEY}+(?= ${anyOf(words.openers)}))\s+`),
    wordPattern(String.raw`(?<=[?!.؟。])\s*(?:${SMILEY}|:-?\)|\s){1,24}$`),
  ];
  const aboutWords = wordPattern(anyOf(words.aboutWords));
  const continuesPhrase = wordPattern(String.raw`^(?:world\b|(?:\S+ )?(?:or|vs)\b|\S+ and\b)`);
  const pointsAtIt = wordPattern(
    String.raw`^(?:\S+ ){0,3}${anyOf(['it', 'its', 'he', 'she', 'they'])}(?: \S+){0,2}\W*$`,
  );

  const dropOne = (text: string): string => {
    const drop = (courtesy: RegExp, isSafe: (rest: string) => boolean) => {
      const [whole, word = ''] = courtesy.exec(text) ?? [];
      // PLS, GM and OI are names as often as not.
      const mayBeName = /^\p{Lu}+$/u.test(word) && (word.length < 5 || /\p{Ll}/u.test(text));
      const rest = whole && !mayBeName ? text.replace(courtesy, '').trim() : '';
      return rest && !aboutWords.test(rest) && isSafe(rest) ? rest : undefined;
    };
    return (
      drop(leading, (rest) => !continuesPhrase.test(rest) && !pointsAtIt.test(rest)) ??
      drop(afterSentence, () => true) ??
      // After an earlier comma or a colon, it may be the last item of a list.
      drop(afterComma, (rest) => !/[,:،]/.test(rest)) ??
      decorations.reduce((rest, decoration) => rest.replace(decoration, '').trim() || rest, text)
    );
  };
  return (text) => {
    for (let round = 0, before = ''; text !== before && round < 12; round++) {
      [before, text] = [text, dropOne(text)];
    }
    return text;
  };
}
