import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { functionWords, LANGUAGES, type Script } from '../../../src/text/analysis/language-table.js';
import { stem } from '../../../src/text/analysis/stemming.js';
import { formsOf, terms } from '../../../src/text/analysis/terms.js';
import { openAssistant } from '../../rigs/assistant.js';
import { tempFolder } from '../../rigs/scope.js';

const range = (first: number, last: number): string[] =>
  Array.from({ length: last - first + 1 }, (_, at) => String.fromCodePoint(first + at));

const LETTERS: Record<Script, string[]> = {
  latin: [...'aaeeiioouu', ...range(0x61, 0x7a), ...'áãäåæçèéíñóõöøüßıİğşőűășțěřơư'],
  cyrillic: [...'аеиоънтц', ...range(0x430, 0x44f), ...'ёіїєґ'],
  arabic: [...range(0x621, 0x652), ...'پچژگکی\u200c'],
  han: [...range(0x4e00, 0x4e20), ...range(0x3041, 0x3060), ...range(0x30a1, 0x30b0)],
  hangul: [...range(0xac00, 0xac20), ...'하은는이가을를'],
  thai: range(0xe01, 0xe3a),
  devanagari: range(0x901, 0x94d),
  greek: range(0x3ac, 0x3ce),
  hebrew: range(0x5b0, 0x5ea),
};

/** Stemmers branch on endings, and a language's function words are a good stock of those. */
function wordIn(language: string) {
  const letters = fc.constantFrom(...LETTERS[LANGUAGES[language]!.script]);
  const ending = fc.constantFrom('', ...functionWords(language));
  return fc
    .tuple(fc.string({ unit: letters, minLength: 1, maxLength: 9 }), ending)
    .map((parts) => parts.join(''));
}

function textIn(language: string) {
  const noise = fc.oneof(
    fc.string({ unit: 'binary', maxLength: 3 }),
    fc.constantFrom('constructor', '"', '*', '\ud800'),
  );
  const plain = fc.constantFrom(...functionWords(language), '-');
  return fc
    .tuple(
      wordIn(language),
      fc.array(fc.oneof(wordIn(language), wordIn(language), plain, noise), { minLength: 6 }),
    )
    .map((words) => words.flat().join(' '));
}

describe('text in any language', () => {
  it('stems Bulgarian words whose last letters change', () => {
    const stems = (text: string) => terms(text, 'bg');
    expect(stems('месечен театър ученици')).toEqual(stems('месечна театри ученик'));
  });

  it.each(Object.keys(LANGUAGES))('gives every word in %s a stem and a form', (language) => {
    const property = fc.property(wordIn(language), (word) => {
      return typeof stem(word, language) === 'string' && formsOf(word, language).length > 0;
    });
    fc.assert(property, { seed: 17, numRuns: 600 });
  });

  it('ingests every file and answers every question', { tags: 'slow' }, async () => {
    const samples = Object.keys(LANGUAGES).flatMap((language) =>
      fc.sample(textIn(language), { seed: 17, numRuns: 3 }),
    );
    samples.push('Месечен отчет получавате, когато фактурата е готова, и ученици плащат със закъснение.');
    const files = samples.map((text, at) => [
      `${at}.md`,
      `# Page ${at}\n\n${text.replace(/\p{Cc}/gu, ' ')}\n`,
    ]);
    const assistant = await openAssistant();
    const report = await assistant.ingest([tempFolder(Object.fromEntries(files))]);
    expect(report).toMatchObject({ added: samples.length, skipped: [] });
    for (const text of samples) expect((await assistant.ask(`${text}?`)).text).not.toBe('');
  });
});
