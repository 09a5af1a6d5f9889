// Prints the table of what is kept, from the declarations of the kinds. With --write it goes into docs/storage.md.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { readSettings } from '../src/platform/settings.js';
import { DAY, HOUR, MINUTE, SECOND } from '../src/platform/time.js';
import '../src/services.js';
import { kindsOf, msOf, type Kind } from '../src/state/kind.js';
import { counted } from '../src/text/plural.js';

const ROOT = join(import.meta.dirname, '..');
const PAGE = join(ROOT, 'docs/storage.md');
const TABLE = /^\| What is kept .*\n(?:\|.*\n)+/m;

const allKinds = (): Kind[] => (['record', 'log', 'counter', 'note'] as const).flatMap(kindsOf);

function keptFor({ retention }: Kind): string {
  if (retention === 'forever') return 'Until it is removed';
  const ms = msOf(retention, readSettings({}));
  const time =
    ms >= DAY
      ? counted(ms / DAY, 'day')
      : ms >= HOUR
        ? counted(ms / HOUR, 'hour')
        : ms >= MINUTE
          ? counted(ms / MINUTE, 'minute')
          : counted(ms / SECOND, 'second');
  return typeof retention === 'number' ? time : `${time} (\`${retention.setting}\`)`;
}

const knownToEveryCommand = allKinds();
for (const file of readdirSync(join(ROOT, 'src'), { recursive: true, encoding: 'utf8' })) {
  const path = join(ROOT, 'src', file);
  if (file.endsWith('.ts') && readFileSync(path, 'utf8').includes('defineKind(')) {
    await import(pathToFileURL(path).href);
  }
}

const rows = new Map<string, string[]>();
for (const kind of allKinds()) {
  // A note carries its own expiry. Any other kind is pruned and backed up by a process that knows its declaration.
  const isTended = kind.shape !== 'note' && (kind.backup || kind.retention !== 'forever');
  if (isTended && !knownToEveryCommand.includes(kind)) {
    throw new Error(
      `"${kind.key}" is declared in a file that is loaded on use, so a backup or pruning would miss it.`,
    );
  }
  const row = `| ${kind.name} | ${keptFor(kind)} | ${kind.backup ? 'Yes' : 'No'} | ${kind.shape}`;
  rows.set(row, [...(rows.get(row) ?? []), `\`${kind.key}\``]);
}
const lines = [...rows].map(([row, keys]) => `${row} ${keys.join(', ')} |\n`);
const table = `| What is kept | For how long | In a backup | Stored as |\n|-|-|-|-|\n${lines.join('')}`;
const page = await format(
  readFileSync(PAGE, 'utf8').replace(TABLE, () => table),
  { ...(await resolveConfig(PAGE)), parser: 'markdown' },
);
if (process.argv.includes('--write')) writeFileSync(PAGE, page);
else process.stdout.write(TABLE.exec(page)![0]);
