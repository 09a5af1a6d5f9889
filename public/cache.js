import { answerView } from './markdown.js';
import {
  button,
  byId,
  change,
  changed,
  count,
  dollars,
  element,
  figure,
  fill,
  fold,
  percent,
  request,
  row,
  time,
  whileBusy,
  words,
} from './page.js';
import { spaceTags, trialSpaces } from './spaces.js';
import uPlot from './uplot.js';

const STAGES = {
  media: 'Reads a picture or a voice note.',
  transform: 'Turns a follow-up into a question that stands alone.',
  response: 'Gives the whole answer to a question that was asked before.',
  match: 'Decides whether a question is an earlier one in other words.',
  embedding: 'Turns a text into a vector, to search by meaning.',
  retrieval: 'Finds the passages that may hold the answer.',
  relevancy: 'Checks which of those passages are about the question.',
  rerank: 'Puts the best passages first.',
  generation: 'Writes the answer from the passages.',
  route: 'Decides whether a question needs live data.',
  live: 'Fetches live data from a tool.',
};

function showFigures({ questions, hitRate, hits, tokens, dollars: usd, ingest, medianMs }) {
  const money = (kind) =>
    usd
      ? [dollars(usd[kind]), `${count(tokens[kind])} tokens`]
      : [count(tokens[kind]), 'tokens; no price is known'];
  const [spent, spentNote] = money('spent');
  const figures = [
    [
      'Hit rate',
      percent(hitRate * questions, questions),
      `of ${count(questions)}: ${hits.exact} exact, ${hits.paraphrase} paraphrase, ${hits.evidence} evidence`,
    ],
    ['Spent', spent, ingest.dollars ? `${spentNote}; ${dollars(ingest.dollars)} on ingest` : spentNote],
    ['Saved', ...money('saved')],
    ['Median hit', time(medianMs.hit), `a miss: ${time(medianMs.miss)}`],
  ];
  fill('figures', figures, (parts) => figure(...parts));
}

function stageRow([name, { hits, misses }]) {
  const bar = element('div.bar');
  bar.style.setProperty('--share', `${(100 * hits) / (hits + misses || 1)}%`);
  const share = element('small.share', `${percent(hits, hits + misses)} of ${count(hits + misses)}`);
  return element('li', name, bar, share, element('small.purpose', STAGES[name]));
}

let chart;
let hours = [];

function drawChart() {
  chart?.destroy();
  const colour = (name) => getComputedStyle(document.body).getPropertyValue(`--${name}`);
  const axis = {
    stroke: colour('muted'),
    grid: { stroke: colour('line'), width: 1 },
    ticks: { show: false },
  };
  const times = hours.map(({ hour }) => Date.parse(hour) / 1000);
  const now = Date.now() / 1000;
  const options = {
    width: byId('chart').clientWidth,
    height: 220,
    legend: { show: false },
    cursor: { show: false },
    scales: {
      x: { range: [Math.min(times[0] ?? now, now - 6 * 3600) - 900, now + 900] },
      y: { range: [0, 100] },
    },
    axes: [axis, { ...axis, values: (_, ticks) => ticks.map((tick) => `${tick}%`) }],
    series: [
      {},
      { stroke: colour('accent'), width: 2, points: { show: true, size: 7, fill: colour('accent') } },
    ],
  };
  chart = new uPlot(
    options,
    [times, hours.map(({ hits, questions }) => (100 * hits) / questions)],
    byId('chart'),
  );
}

const matchRow = ({ question, matched, spaces }) =>
  row(
    [
      words(question),
      element('small', 'answered as: ', words(matched)),
      element('div.tags', ...spaceTags(spaces)),
    ],
    button('Not the same', () =>
      change('unlink', { question, matched }, 'They are answered apart from now on.'),
    ),
  );

function stepRow({ stage, hits, misses, ms, tokens, notes }) {
  const outcome = [hits && `${hits} hit`, misses && `${misses} miss`].filter(Boolean).join(', ');
  return row(
    [stage, ...notes.map((note) => element('small', note))],
    outcome && element('small', `${outcome} · ${ms.toFixed(1)} ms · ${count(tokens)} tokens`),
  );
}

export function showCache({ stats, matches }) {
  showFigures(stats);
  fill('stages', Object.entries(stats.stages), stageRow);
  hours = stats.hours;
  drawChart();
  fill('matches', matches.slice(0, 20), matchRow, 'No paraphrase has been reused yet.');
}

byId('try').onsubmit = (event) => {
  event.preventDefault();
  whileBusy(event.target.querySelector('button'), async () => {
    const { answer, steps } = await request('try', { query: event.target.query.value, space: trialSpaces() });
    const summary = `${answer.kind} · cache: ${answer.cache} · ${answer.usage.calls} model calls · ${time(answer.ms)}`;
    const stages = Object.assign(fold(summary, element('ul.rows', ...steps.map(stepRow))), { open: true });
    byId('trial').replaceChildren(answerView(answer.text, answer.sources), stages);
    changed();
  });
};

addEventListener('resize', drawChart);
matchMedia('(prefers-color-scheme: dark)').onchange = drawChart;
