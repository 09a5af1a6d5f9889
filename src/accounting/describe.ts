import type { Step } from '../cache/trace.js';
import type { IngestReport } from '../ingest/ingestor.js';
import type { Answer } from '../pipeline/answer/answer.js';
import type { Stats } from './stats.js';

const percent = (part: number, whole: number) => (whole === 0 ? '–' : `${Math.round((100 * part) / whole)}%`);
const count = (value: number) => value.toLocaleString('en');
const time = (ms: number | null) => (ms === null ? '–' : `${count(ms)} ms`);
const dollars = (usd: number) => `$${usd.toFixed(usd < 1 ? 4 : 2)}`;

/** The stats in words, for Telegram and the terminal. */
export function describeStats(stats: Stats, withMoney: boolean): string {
  const { questions, hits, tokens, medianMs } = stats;
  const cached = hits.exact + hits.paraphrase + hits.evidence;
  const money = [
    `Tokens: ${count(tokens.spent)} spent, ${count(tokens.saved)} saved`,
    stats.dollars
      ? `Dollars: ${dollars(stats.dollars.spent)} spent, ${dollars(stats.dollars.saved)} saved`
      : 'Dollars: no price is known for this model',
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

export function describeIngest(
  report: IngestReport,
  { dryRun = false, skippedShown = Infinity } = {},
): string {
  const { added, changed, removed, unchanged, skipped, embedded, unembedded, estimatedTokens, estimatedUsd } =
    report;
  const price = estimatedUsd === null ? 'no price is known' : dollars(estimatedUsd);
  return [
    `${dryRun ? 'Dry run: ' : ''}${added} added, ${changed} changed, ${removed} removed, ${unchanged} unchanged, ${skipped.length} skipped.`,
    ...skipped.slice(0, skippedShown).map(({ path, reason }) => `Skipped ${path}: ${reason}`),
    embedded > 0 && `Embedded ${count(embedded)} passages.`,
    dryRun &&
      `Would embed ${count(unembedded)} passages, about ${count(estimatedTokens)} tokens. Estimated cost: ${price}.`,
  ]
    .filter(Boolean)
    .join('\n');
}

export function ingestWarnings({ embeddingFault, unembedded, sharingFault }: IngestReport): string[] {
  return [
    embeddingFault &&
      `${embeddingFault.message} ${count(unembedded)} passages are found by keywords only; the next ingest or start goes on from there.`,
    sharingFault &&
      `The change has not reached Redis: ${sharingFault}. It is kept here, and goes out with the next command or start.`,
  ].filter((warning) => typeof warning === 'string');
}

/** The answer with its sources below it. */
export function describeAnswer({ text, sources }: Answer): string {
  const lines = sources.map(({ title, path, url }, at) => `[${at + 1}] ${title} (${url ?? path})`);
  return lines.length > 0 ? `${text}\n\nSources:\n${lines.join('\n')}` : text;
}

export function describeSteps(steps: readonly Step[]): string {
  return steps
    .flatMap(({ stage, hits, misses, ms, tokens, notes }) => {
      const outcome = hits > 0 && misses > 0 ? `${hits} hit, ${misses} miss` : hits > 0 ? 'hit' : 'miss';
      const line = `${stage.padEnd(11)}${outcome.padEnd(14)}${ms.toFixed(1).padStart(8)} ms${String(tokens).padStart(7)} tokens`;
      return [...(hits + misses > 0 ? [line] : []), ...notes.map((note) => `  ${note}`)];
    })
    .join('\n');
}
