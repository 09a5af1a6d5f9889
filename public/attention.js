import { edit, editButton, forgetButton } from './curated.js';
import { answerView } from './markdown.js';
import { button, byId, change, count, element, fill, fold, row, tag, words } from './page.js';
import { spaceTags } from './spaces.js';

const REASONS = {
  changed: 'Its documents changed',
  downvoted: 'Voted down',
  expired: 'Expired',
  masked: 'Holds a secret, so it is never given',
};

function gapRow({ id, questions: [first, ...others], spaces, asked, downvoted, unsupported, given }) {
  const missing = asked - downvoted - unsupported;
  const tags = [
    ...spaceTags(spaces),
    missing > 0 && tag(`Not found ${count(missing)}×`, 'warn'),
    downvoted > 0 && tag(`Voted down ${count(downvoted)}×`, 'bad'),
    unsupported > 0 && tag(`Unsupported ${count(unsupported)}×`, 'bad'),
  ];
  return row(
    [
      words(first.text),
      ...others.slice(0, 3).map(({ text }) => element('small', 'also: ', words(text))),
      element('div.tags', ...tags),
      given && fold('What the bot said', answerView(given.answer, given.sources)),
    ],
    button(
      'Answer',
      () => edit('Answer a gap', 'gaps/answer', { id, question: first.text, spaces: spaces.slice(0, 1) }),
      'button.primary',
    ),
    button('Dismiss', () => change('gaps/dismiss', { id }, 'Dismissed. It comes back if it is asked again.')),
  );
}

function flaggedRow(taught) {
  const { id, question, answer, spaces, reasons } = taught;
  return row(
    [
      words(question),
      element(
        'div.tags',
        ...spaceTags(spaces),
        tag('Curated'),
        ...reasons.map((reason) => tag(REASONS[reason], 'warn')),
      ),
      fold('The curated answer', answerView(answer)),
    ],
    reasons.includes('expired')
      ? editButton('Renew', { ...taught, lastDay: '' }, 'button.primary')
      : editButton('Answer', taught, 'button.primary'),
    reasons.includes('masked')
      ? forgetButton(taught)
      : button('Dismiss', () => change('curated/keep', { id }, 'Dismissed. The answer stays as it is.')),
  );
}

export function showAttention({ gaps, openGaps, flagged }) {
  fill('flagged', flagged, flaggedRow);
  fill('gaps', gaps, gapRow, 'There are no open gaps.');
  byId('more-gaps').hidden = gaps.length >= openGaps;
}
