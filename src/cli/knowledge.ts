import { describeGone, describeIngest, ingestWarnings } from '../ingest/describe.js';
import type { Tags } from '../knowledge/passage.js';
import { shownLocation } from '../ingest/sources/name.js';
import { commandLine } from '../platform/command-line.js';
import { counted } from '../text/plural.js';
import { progressBar } from './progress.js';
import { print, printResult, withAssistant, type JsonFlag } from './session.js';

const TAGS_HIDE_NOTHING =
  'Tags hide nothing from Telegram: every chat sees a tagged source. Use --space to keep one for some chats.';

export function ingest(
  locations: string[],
  flags: JsonFlag & {
    dryRun?: boolean;
    force?: boolean;
    exclude?: string[];
    archives?: boolean;
    ocr?: boolean;
    languages?: string;
    versions?: string;
    chat?: string[];
    tag?: Tags;
    space?: string[];
    shared?: boolean;
    baseUrl?: string;
  },
): Promise<void> {
  return withAssistant(async (assistant) => {
    const bar = progressBar();
    const report = await assistant
      .ingest(locations, {
        tags: flags.tag,
        space: flags.space,
        shared: flags.shared,
        baseUrl: flags.baseUrl,
        dryRun: flags.dryRun,
        force: flags.force,
        chats: flags.chat,
        exclude: flags.exclude,
        archives: flags.archives,
        ocr: flags.ocr,
        languages: flags.languages,
        versions: flags.versions,
        onProgress: bar.show,
      })
      .finally(bar.end);
    printResult(
      report,
      flags,
      () => describeIngest(report, flags) + (flags.tag && !report.spaces ? `\n${TAGS_HIDE_NOTHING}` : ''),
    );
    const warnings = ingestWarnings(report).join('\n');
    // An outage of the embedding model mends itself. The other faults need someone to act.
    const needsAction =
      report.sharingFault ??
      report.heldBack ??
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
      spaces: assistant.spaces.ofSource(name),
      documents,
      passages,
      changedAt: new Date(changedAt).toISOString(),
    }));
    const lines = all.map(({ name, tags, spaces, documents, passages, changedAt }) =>
      [
        `${name}\n  ${counted(documents, 'document')}`,
        counted(passages, 'passage'),
        `changed ${changedAt}`,
        ...spaces.map((space) => `in the space ${space}`),
        ...Object.entries(tags).map((tag) => tag.join('=')),
      ].join(', '),
    );
    printResult({ sources: all }, flags, () => lines.join('\n') || 'There are no sources yet.');
    for (const folder of assistant.goneFolders()) assistant.log.warn(describeGone(folder));
  });
}

export function remove(locations: string[]): Promise<void> {
  return withAssistant(async (assistant) => {
    for (const location of locations) {
      print(`Removed ${shownLocation(location)}: ${counted(await assistant.remove(location), 'document')}.`);
    }
    print(
      `Answers from removed pages are no longer served. \`${commandLine('erase', '--page', 'PATH')}\` erases what a page has left behind.`,
    );
    const unshared = await assistant.sharingWarning();
    if (unshared) throw new Error(unshared);
  });
}
