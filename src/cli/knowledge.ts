import { writeFileSync } from 'node:fs';
import { describeIngest, ingestWarnings } from '../ingest/describe.js';
import type { Tags } from '../knowledge/passage.js';
import { progressBar } from './progress.js';
import { print, printResult, readTextFile, withAssistant, type JsonFlag } from './session.js';

export function ingest(
  locations: string[],
  flags: JsonFlag & { dryRun?: boolean; tag?: Tags },
): Promise<void> {
  return withAssistant(async (assistant) => {
    const bar = progressBar();
    const report = await assistant
      .ingest(locations, { tags: flags.tag, dryRun: flags.dryRun, onProgress: bar.show })
      .finally(bar.end);
    printResult(report, flags, () => describeIngest(report, flags));
    const warnings = ingestWarnings(report).join('\n');
    // An outage of the embedding model mends itself. The other faults need someone to act.
    const needsAction =
      report.sharingFault ??
      (report.embeddingFault && !['unavailable', 'timeout'].includes(report.embeddingFault.kind));
    if (needsAction) throw new Error(warnings);
    if (warnings) assistant.log.warn(warnings);
  });
}

export function sources(flags: JsonFlag): Promise<void> {
  return withAssistant((assistant) => {
    const all = assistant.sources().map(({ name, kind, tags, documents, passages, changedAt }) => ({
      name,
      kind,
      tags,
      documents,
      passages,
      changedAt: new Date(changedAt).toISOString(),
    }));
    const lines = all.map(({ name, tags, documents, passages, changedAt }) =>
      [
        `${name}\n  ${documents} documents`,
        `${passages} passages`,
        `changed ${changedAt}`,
        ...Object.entries(tags).map((tag) => tag.join('=')),
      ].join(', '),
    );
    printResult({ sources: all }, flags, () => lines.join('\n') || 'There are no sources yet.');
  });
}

export function remove(locations: string[]): Promise<void> {
  return withAssistant(async (assistant) => {
    for (const location of locations) {
      print(`Removed ${location}: ${await assistant.remove(location)} documents.`);
    }
    print('Answers from removed pages are no longer served. `askonce cache clear` erases the stored copies.');
  });
}

export function exportTo(file: string | undefined): Promise<void> {
  return withAssistant((assistant) => {
    const json = assistant.exportData();
    if (file) writeFileSync(file, json, { mode: 0o600 });
    else process.stdout.write(json);
  });
}

export function importFrom(file: string): Promise<void> {
  const text = readTextFile(file);
  return withAssistant(async (assistant) => {
    const { records, uploads, ingest } = await assistant.importData(text);
    for (const warning of ingest ? ingestWarnings(ingest) : []) assistant.log.warn(warning);
    print(`Imported ${records} records and ${uploads} uploads.`);
  });
}
