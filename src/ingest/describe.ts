import { count, dollars } from '../accounting/describe.js';
import { describeSharingFault } from '../knowledge/sharing-fault.js';
import { commandLine } from '../platform/command-line.js';
import { nounFor } from '../text/plural.js';
import { describeCopies } from './copies/report.js';
import type { HeldBack } from './hold-back.js';
import type { IngestReport } from './ingestor.js';
import type { OcrReport } from './ocr/ocr.js';

export function describeIngest(
  report: IngestReport,
  { dryRun = false, skippedShown = Infinity } = {},
): string {
  const { added, changed, removed, unchanged, skipped, embedded, unembedded, estimatedTokens, estimatedUsd } =
    report;
  const { refusedPassages = [], withComments = [], freeKeyDays } = report;
  const price = estimatedUsd === null ? 'no price is known' : dollars(estimatedUsd);
  return [
    `${dryRun ? 'Dry run: ' : ''}${added} added, ${changed} changed, ${removed} removed, ${unchanged} unchanged, ${skipped.length} skipped.`,
    ...skipped.slice(0, skippedShown).map(({ path, reason }) => `Skipped ${path}: ${reason}`),
    ...refusedPassages
      .slice(0, skippedShown)
      .map(
        ({ path, heading, reason }) =>
          `Skipped the vector of a passage in ${path}${heading && ` (${heading})`}, which keywords still find: ${reason}`,
      ),
    withComments.length > 0 &&
      `Left out the authors' comments in ${withComments.slice(0, 3).join(', ')}${withComments.length > 3 ? ` and ${count(withComments.length - 3)} more` : ''}.`,
    ...Object.entries(report.spaces ?? {}).map(
      ([source, spaces]) =>
        `Only the ${nounFor(spaces.length, 'space')} ${spaces.join(', ')} can see ${source}.`,
    ),
    ...(report.copies ?? []).flatMap(describeCopies),
    report.ocr && describeOcr(report.ocr, dryRun),
    embedded > 0 && `Embedded ${count(embedded)} ${nounFor(embedded, 'passage')}.`,
    dryRun &&
      `Would embed ${count(unembedded)} ${nounFor(unembedded, 'passage')}, about ${count(estimatedTokens)} ${nounFor(estimatedTokens, 'token')}. Estimated cost: ${price}.`,
    freeKeyDays &&
      `A free Gemini key needs about ${count(freeKeyDays)} ${nounFor(freeKeyDays, 'day')} to embed them. Keywords find them meanwhile.`,
  ]
    .filter(Boolean)
    .join('\n');
}

function describeOcr({ by, pages, estimatedUsd }: OcrReport, dryRun: boolean): string {
  const what = `${count(pages)} scanned ${pages === 1 ? 'page or picture' : 'pages or pictures'} by OCR, with ${by === 'model' ? 'the model' : by}`;
  if (!dryRun) return `Read ${what}.`;
  return `Would read ${what}. Estimated cost: ${estimatedUsd === null ? 'no price is known' : dollars(estimatedUsd ?? 0)}.`;
}

export function ingestWarnings(report: IngestReport): string[] {
  const { embeddingFault, unembedded, sharingFault, heldBack = [], goneFolders = [] } = report;
  return [
    ...heldBack.map(describeHeldBack),
    ...goneFolders.map(describeGone),
    ...(report.whollyNoindex ?? []).map(
      (source) => `Every page of ${source} is marked noindex. They were kept, and the bot will quote them.`,
    ),
    embeddingFault &&
      `${embeddingFault.message} ${count(unembedded)} ${nounFor(unembedded, 'passage is', 'passages are')} found by keywords only; the next ingest or start goes on from there.`,
    sharingFault && describeSharingFault(sharingFault),
  ].filter((warning) => typeof warning === 'string');
}

export const describeGone = (folder: string): string =>
  `The source ${folder} is gone from this machine, and its documents are still served. If it has moved, run \`${commandLine('remove', folder)}\`.`;

function describeHeldBack({ source, cause, documents }: HeldBack): string {
  const kept = `${count(documents)} ${nounFor(documents, 'document was', 'documents were')} kept`;
  return cause === 'placeholder'
    ? `${source} shows one page, perhaps a maintenance notice, in place of its own, so ${kept}. To apply that, run \`${commandLine('ingest', source, '--force')}\`.`
    : `${source} ${cause === 'empty' ? 'is empty' : 'has lost over half of its documents'}, so ${kept}. To apply that, run \`${commandLine('ingest', source)}\` or send /sync.`;
}
