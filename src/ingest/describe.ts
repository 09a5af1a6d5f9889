import { count, dollars } from '../accounting/describe.js';
import type { IngestReport } from './ingestor.js';

export function describeIngest(
  report: IngestReport,
  { dryRun = false, skippedShown = Infinity } = {},
): string {
  const { added, changed, removed, unchanged, skipped, embedded, unembedded, estimatedTokens, estimatedUsd } =
    report;
  const { refusedPassages = [], freeKeyDays } = report;
  const price = estimatedUsd === null ? 'no price is known' : dollars(estimatedUsd);
  return [
    `${dryRun ? 'Dry run: ' : ''}${added} added, ${changed} changed, ${removed} removed, ${unchanged} unchanged, ${skipped.length} skipped.`,
    ...skipped.slice(0, skippedShown).map(({ path, reason }) => `Skipped ${path}: ${reason}`),
    ...refusedPassages
      .slice(0, skippedShown)
      .map(({ path, heading, reason }) => `Skipped the vector of a passage in ${path}${heading && ` (${heading})`}, which keywords still find: ${reason}`),
    embedded > 0 && `Embedded ${count(embedded)} passages.`,
    dryRun &&
      `Would embed ${count(unembedded)} passages, about ${count(estimatedTokens)} tokens. Estimated cost: ${price}.`,
    freeKeyDays &&
      `A free Gemini key needs about ${count(freeKeyDays)} ${freeKeyDays === 1 ? 'day' : 'days'} to embed them. Keywords find them meanwhile.`,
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
