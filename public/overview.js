import { byId, count, counted, dollars, element, figure, fill, percent, withProperties } from './page.js';
import { spaceQuery } from './spaces.js';

const dayName = (day) =>
  new Date(day).toLocaleDateString('en', { month: 'short', day: 'numeric', timeZone: 'UTC' });

export function showOverview(data) {
  showHealth(data);
  showFigures(data);
  showDays(data.period.days);
  showAlerts(data);
}

function showHealth({ stats, health }) {
  const parts = [
    { model: 'Telegram', ...health.telegram },
    { model: 'Redis', state: stats.redis },
    ...stats.models,
  ];
  fill('health', parts, ({ model, state, fault }) =>
    element(`li.${state}`, `${model}: ${state}`, fault && `. ${fault}`),
  );
}

function showFigures({ period: { questions, answered, reused, votes, ...spend }, stats }) {
  const money = (kind) =>
    stats.dollars ? dollars(spend.dollars[kind]) : counted(spend.tokens[kind], 'token');
  const cast = votes.up + votes.down;
  const figures = [
    ['Questions', count(questions), `${count(reused)} from the cache`],
    ['Answered', percent(answered, questions), `${count(questions - answered)} not answered`],
    [
      'Votes',
      cast ? `${percent(votes.up, cast)} up` : '–',
      `${count(votes.up)} up, ${count(votes.down)} down`,
    ],
    [
      'Spent',
      money('answers'),
      spaceQuery().space ? 'on answers' : `on answers, and ${money('ingest')} on ingest`,
    ],
    ['Saved', money('saved'), stats.dollars ? 'by the cache' : 'by the cache; no price is known'],
  ];
  fill('overview', figures, (parts) => figure(...parts));
}

function showDays(days) {
  const most = Math.max(...days.map(({ questions }) => questions));
  byId('trend').hidden = days.length === 1 || most === 0;
  const bars = days.map(({ day, questions, answered }) => {
    const bar = withProperties('div', {
      title: `${dayName(day)}: ${count(answered)} of ${count(questions)} answered`,
    });
    bar.style.setProperty('--height', `${(100 * questions) / (most || 1)}%`);
    bar.style.setProperty('--share', `${(100 * answered) / (questions || 1)}%`);
    return bar;
  });
  byId('days').replaceChildren(...bars);
  byId('days').ariaLabel = `By the day, with ${count(most)} on the busiest`;
  const ends = [dayName(days[0].day), `Busiest day: ${count(most)}`, dayName(days.at(-1).day)];
  byId('days-axis').replaceChildren(...ends.map((text) => element('span', text)));
}

function showAlerts({ health, stats, budget, openGaps, flagged, sources }) {
  const unread = sources.filter(({ lastSync }) => lastSync?.fault).length;
  const skipped = sources.reduce((sum, { lastSync }) => sum + (lastSync?.skippedCount ?? 0), 0);
  const spent = stats.dollars?.today ?? 0;
  const alerts = [
    ...Object.values({ ...health.warnings, ...health.problems }).map((text) => ['bad', text, 'top']),
    health.telegram.state === 'down' && ['bad', 'Telegram cannot be reached', 'top'],
    stats.models.some(({ state }) => state === 'down') && ['bad', 'A model is down', 'top'],
    budget > 0 &&
      spent >= 0.8 * budget && ['bad', `${percent(spent, budget)} of today's budget is spent`, 'top'],
    unread > 0 && ['bad', `${counted(unread, 'source')} could not be read`, 'documents'],
    sources.length > 0 &&
      sources.every(({ kind }) => kind === 'manual') && [
        'warn',
        "Answers come from askonce's own manual, and are not counted until you add documents",
        'documents',
      ],
    openGaps > 0 && ['warn', `${counted(openGaps, 'gap')} to answer`, 'attention'],
    flagged.length > 0 && ['warn', `${counted(flagged.length, 'curated answer')} to review`, 'attention'],
    skipped > 0 && ['plain', `${counted(skipped, 'file')} skipped`, 'documents'],
  ].filter(Boolean);
  const draw = ([tone, text, place]) =>
    element('li', withProperties(`a.tag.${tone}`, { href: `#${place}` }, text));
  fill('alerts', alerts, draw, 'Nothing needs your attention.');
}
