import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { resolve } from 'node:path';
import { z } from 'zod';
import type { Named } from '../community/access/access-list.js';
import { ingestWarnings } from '../ingest/describe.js';
import { readEnvironment } from '../platform/environment.js';
import { messageOf } from '../platform/errors.js';
import { parseJson } from '../platform/json.js';
import { counted } from '../text/plural.js';
import { readSettings } from '../platform/settings.js';
import { print, readTextFile, withAssistant } from './session.js';

const STDOUT = 1;
const list = z.array(z.unknown());
const listsSchema = z.object({ records: list, optionalRecords: list.default([]), uploads: list });

export function exportTo(file: string | undefined): Promise<void> {
  const { dataDir, knowledgeStore } = readSettings(readEnvironment());
  const nothingThere = new Error(
    `There is nothing to export in ${resolve(dataDir)}, so nothing was written. ` +
      `Check ${knowledgeStore === 'redis' ? 'REDIS_URL and REDIS_PREFIX' : 'DATA_DIR and KNOWLEDGE_STORE'}.`,
  );
  if (knowledgeStore === 'local' && !fs.existsSync(resolve(dataDir, 'knowledge.db'))) throw nothingThere;

  return withAssistant(async (assistant) => {
    const { json, records, uploads, unread } = await assistant.exportData();
    if (records + uploads + unread.length === 0) {
      if (assistant.sources().length === 0 || (file && holdsData(file))) throw nothingThere;
    }
    const target = file && unread.length > 0 && holdsData(file) ? `${file}.partial` : file;
    try {
      if (target) replaceFile(target, json);
      // When stdout is a file, Node's stream ignores a short write on a full disk. `writeFileSync` reports it.
      else if (fs.fstatSync(STDOUT).isFile()) fs.writeFileSync(STDOUT, json);
      else process.stdout.write(json);
    } catch (error) {
      throw new Error(`Cannot write ${target ?? 'the export'}: ${messageOf(error)}`, { cause: error });
    }
    const summary = `Exported ${counted(records, 'record')} and ${counted(uploads, 'upload')}${target ? ` to ${target}` : ''}.`;
    if (target && fs.statSync(target).isFile()) print(summary);
    else process.stderr.write(`${summary}\n`);
    if (unread.length > 0) {
      throw new Error(['knowledge.db is damaged, and the export lacks:', ...unread].join('\n  '));
    }
  });
}

export function importFrom(file: string): Promise<void> {
  const text = readTextFile(file);
  return withAssistant(async (assistant) => {
    const { records, uploads, ingest } = await assistant.importData(text, printAdmins);
    const warnings = ingest ? ingestWarnings({ ...ingest, sharingFault: undefined }) : [];
    for (const warning of warnings) assistant.log.warn(warning);
    print(`Imported ${records} records and ${uploads} uploads.`);
    const unshared = await assistant.sharingWarning();
    if (unshared) throw new Error(unshared);
  });
}

function printAdmins(admins: Named[]): void {
  const names = admins.map(({ id, name }) => (name ? `${name.replace(/\s+/g, ' ')} (${id})` : id));
  print(
    `Restored ${counted(admins.length, 'admin')}: ${names.join(', ')}. ` +
      'Send /admins to the bot to remove any who should no longer be one.',
  );
}

function holdsData(file: string): boolean {
  if (!fs.statSync(file, { throwIfNoEntry: false })?.isFile()) return false;
  const lists = parseJson(listsSchema, readTextFile(file));
  return lists !== undefined && Object.values(lists).some((held) => held.length > 0);
}

/** The earlier file stays whole until the new one is on the disk. A link is followed, and a device is written to. */
function replaceFile(file: string, text: string): void {
  const existing = fs.statSync(file, { throwIfNoEntry: false });
  if (existing && !existing.isFile()) return fs.writeFileSync(file, text);
  const target = existing ? fs.realpathSync(file) : file;
  const draft = `${target}.${randomUUID()}.tmp`;
  try {
    fs.writeFileSync(draft, text, { mode: 0o600, flush: true });
    fs.renameSync(draft, target);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}
