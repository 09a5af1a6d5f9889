import { answerView } from './markdown.js';
import { byId, count, element, fill, fold, moment, request, row, say, tag, words } from './page.js';
import { spaceQuery, spaceTags } from './spaces.js';

const OUTCOMES = {
  generated: ['Answered', 'good'],
  extracted: ['Quoted', 'good'],
  curated: ['Curated', 'good'],
  'not-found': ['Not found', 'warn'],
  unsupported: ['Unsupported', 'bad'],
  failed: ['Failed', 'bad'],
};
const SHOWN_AT_FIRST = 10;
const SHOWN_AT_MOST = 1000;

let limit = SHOWN_AT_FIRST;
let latest = 0;

function questionRow({ at, question, answer, sources, outcome, cache, times, votes, spaces }) {
  const facts = element(
    'span.tags',
    ...spaceTags(spaces),
    tag(...(OUTCOMES[outcome] ?? [outcome])),
    times > 1 && tag(`${count(times)} times`),
    votes.up > 0 && tag(`${count(votes.up)} up`, 'good'),
    votes.down > 0 && tag(`${count(votes.down)} down`, 'bad'),
    element('small', moment(at), cache !== 'none' && ' · from the cache'),
  );
  return row([fold(element('span', words(question), facts), answerView(answer, sources))]);
}

export async function refreshQuestions() {
  const search = byId('search').value.trim();
  const query = new URLSearchParams({
    days: byId('period').value,
    order: byId('order').value,
    search,
    ...spaceQuery(),
  });
  byId('download').href = `/dashboard/questions.csv?${query}`;
  const turn = ++latest;
  const { questions, logging } = await request(`questions?${query}&limit=${limit}`);
  if (turn !== latest) return;
  fill(
    'questions',
    questions,
    questionRow,
    search ? 'Nothing matches.' : 'Nothing was logged in this period.',
  );
  byId('log-off').hidden = logging;
  byId('more-questions').hidden = questions.length < limit || limit === SHOWN_AT_MOST;
}

function show(rows) {
  limit = Math.min(rows, SHOWN_AT_MOST);
  refreshQuestions().catch((error) => say(error.message, 'bad'));
}

let typing;
byId('search').oninput = () => {
  clearTimeout(typing);
  typing = setTimeout(show, 200, SHOWN_AT_FIRST);
};
byId('order').onchange = () => show(SHOWN_AT_FIRST);
byId('more-questions').onclick = () => show(limit + 50);
