import uPlot from './uplot.js';

const byId = (id) => document.getElementById(id);
const percent = (part, whole) => (whole ? `${Math.round((100 * part) / whole)}%` : '–');
const count = (value) => value.toLocaleString('en');
const time = (ms) => (ms === null ? '–' : `${count(ms)} ms`);
const dollars = (usd) => `$${usd.toFixed(usd < 1 ? 4 : 2)}`;

/** Strings become text nodes, so nothing that a member typed is ever parsed as HTML. */
function element(name, ...children) {
  const [tag, className] = name.split('.');
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children.filter(Boolean));
  return node;
}

const fill = (id, items, whenEmpty) =>
  byId(id).replaceChildren(...(items.length > 0 ? items : [element('li.empty', whenEmpty)]));
const row = (text, below, aside) =>
  element('li', element('div', text, ...below.map((line) => element('small', line))), aside);

async function request(path, body) {
  const post = body && {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
  };
  const response = await fetch(`/dashboard/${path}`, post);
  if (response.status === 401) location.reload();
  const reply = await response.json();
  if (!response.ok) throw new Error(reply.error);
  return reply;
}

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
  fill(
    'figures',
    figures.map(([name, value, note]) =>
      element(
        'div.card',
        element('dt', name),
        element('dd', element('strong', value), element('small', note)),
      ),
    ),
  );
}

function showStages({ stages }) {
  const items = Object.entries(stages).map(([name, { hits, misses }]) => {
    const bar = element('div.bar');
    bar.style.setProperty('--share', `${(100 * hits) / (hits + misses || 1)}%`);
    return element(
      'li',
      name,
      bar,
      element('small', `${percent(hits, hits + misses)} of ${count(hits + misses)}`),
    );
  });
  fill('stages', items);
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

function matchRow({ question, matched }) {
  const button = element('button', 'Not the same');
  button.onclick = () =>
    whileDisabled(button, async () => {
      const { warning } = await request('unlink', { question, matched });
      await refresh();
      if (warning) throw new Error(warning);
    });
  return row(question, [`answered as: ${matched}`], button);
}

function gapRow({ questions: [first, ...others], asked, downvoted }) {
  return row(
    first.text,
    others.slice(0, 3).map(({ text }) => `also: ${text}`),
    element('small', `${asked}×${downvoted ? `, ${downvoted} downvoted` : ''}`),
  );
}

function sourceRow({ name, tags, documents, passages }) {
  return row(
    name,
    Object.entries(tags).map((tag) => tag.join('=')),
    element('small', `${count(documents)} documents, ${count(passages)} passages`),
  );
}

function stepRow({ stage, hits, misses, ms, tokens, notes }) {
  const outcome = [hits && `${hits} hit`, misses && `${misses} miss`].filter(Boolean).join(', ');
  return row(
    stage,
    notes,
    outcome && element('small', `${outcome} · ${ms.toFixed(1)} ms · ${count(tokens)} tokens`),
  );
}

async function refresh() {
  const { stats, matches, gaps, sources } = await request('data');
  const health = [{ model: 'Redis', state: stats.redis }, ...stats.models];
  fill(
    'health',
    health.map(({ model, state, fault }) =>
      element(`li.${state}`, `${model}: ${state}`, fault && `. ${fault}`),
    ),
  );
  showFigures(stats);
  showStages(stats);
  hours = stats.hours;
  drawChart();
  fill('matches', matches.slice(0, 20).map(matchRow), 'No paraphrase has been reused yet.');
  fill('gaps', gaps.map(gapRow), 'There are no open gaps.');
  fill('sources', sources.map(sourceRow), 'Nothing has been ingested yet.');
  byId('trouble').hidden = true;
}

function showTrouble(error) {
  Object.assign(byId('trouble'), { hidden: false, textContent: error.message });
}

async function whileDisabled(button, work) {
  button.disabled = true;
  await work().catch(showTrouble);
  button.disabled = false;
}

byId('try').onsubmit = (event) => {
  event.preventDefault();
  whileDisabled(event.target.querySelector('button'), async () => {
    const { answer, steps } = await request('try', { query: event.target.query.value });
    byId('trial').replaceChildren(
      element('p', answer.text),
      ...answer.sources.map(({ title, path }, at) => element('small', `[${at + 1}] ${title} (${path})`)),
      element(
        'small',
        `${answer.kind} · cache: ${answer.cache} · ${answer.usage.calls} model calls · ${time(answer.ms)}`,
      ),
      element('ul.rows', ...steps.map(stepRow)),
    );
    await refresh();
  });
};

addEventListener('resize', drawChart);
matchMedia('(prefers-color-scheme: dark)').onchange = drawChart;
setInterval(() => document.hidden || refresh().catch(showTrouble), 15_000);
refresh().catch(showTrouble);
