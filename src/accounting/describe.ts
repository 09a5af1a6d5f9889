import { nounFor } from '../text/plural.js';
import type { Stats } from './stats.js';

const percent = (part: number, whole: number) => (whole === 0 ? '–' : `${Math.round((100 * part) / whole)}%`);
export const count = (value: number): string => value.toLocaleString('en');
const time = (ms: number | null) => (ms === null ? '–' : `${count(ms)} ms`);
export const dollars = (usd: number): string => `$${usd.toFixed(usd < 1 ? 4 : 2)}`;

/** The stats in words, for Telegram and the terminal. */
export function describeStats(stats: Stats, withMoney: boolean): string {
  const { questions, hits, tokens, ingest, medianMs } = stats;
  const cached = hits.exact + hits.paraphrase + hits.evidence;
  const ingestSpend = [
    `${count(ingest.calls)} ${nounFor(ingest.calls, 'call')}`,
    ingest.tokens > 0 && `${count(ingest.tokens)} ${nounFor(ingest.tokens, 'token')}`,
    ingest.dollars > 0 && dollars(ingest.dollars),
  ];
  const money = [
    `Tokens: ${count(tokens.spent)} spent, ${count(tokens.saved)} saved`,
    stats.dollars
      ? `Dollars: ${dollars(stats.dollars.spent)} spent, ${dollars(stats.dollars.saved)} saved`
      : 'Dollars: no price is known for this model',
    ...(ingest.calls > 0 ? [`Of that spend, ingest: ${ingestSpend.filter(Boolean).join(', ')}`] : []),
  ];
  return [
    `Questions: ${count(questions)}`,
    `Hit rate: ${percent(cached, questions)} (${hits.exact} exact, ${hits.paraphrase} paraphrase, ${hits.evidence} evidence)`,
    '',
    ...Object.entries(stats.stages).map(([name, stage]) => {
      const lookups = stage.hits + stage.misses;
      return `${name}: ${percent(stage.hits, lookups)} (${count(stage.hits)} of ${count(lookups)})`;
    }),
    '',
    ...(withMoney ? money : []),
    `Median time: ${time(medianMs.hit)} for a hit, ${time(medianMs.miss)} for a miss`,
    `Redis: ${stats.redis}`,
  ].join('\n');
}
