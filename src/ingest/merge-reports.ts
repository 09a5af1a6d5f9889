import type { IngestReport } from './runner.js';

/** One report for the runs of one sync, which each read other sources. Only the last of them embeds. */
export function mergeReports(reports: readonly IngestReport[]): IngestReport {
  const total = (count: (report: IngestReport) => number) =>
    reports.reduce((sum, one) => sum + count(one), 0);
  const [heldBack, whollyNoindex, withComments] = [
    reports.flatMap((report) => report.heldBack ?? []),
    reports.flatMap((report) => report.whollyNoindex ?? []),
    reports.flatMap((report) => report.withComments ?? []),
  ];
  const ocr = reports.find((report) => report.ocr)?.ocr;
  const sharingFault = reports.find((report) => report.sharingFault)?.sharingFault;
  return {
    embedded: 0,
    unembedded: 0,
    estimatedTokens: 0,
    estimatedUsd: 0,
    ...reports.at(-1),
    added: total(({ added }) => added),
    changed: total(({ changed }) => changed),
    removed: total(({ removed }) => removed),
    unchanged: total(({ unchanged }) => unchanged),
    skipped: reports.flatMap(({ skipped }) => skipped),
    ...(heldBack.length > 0 && { heldBack }),
    ...(whollyNoindex.length > 0 && { whollyNoindex }),
    ...(withComments.length > 0 && { withComments }),
    ...(ocr && { ocr: { ...ocr, pages: total((report) => report.ocr?.pages ?? 0) } }),
    ...(sharingFault && { sharingFault }),
  };
}
