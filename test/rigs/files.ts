import { execFileSync } from 'node:child_process';
import { closeSync, openSync, writeSync } from 'node:fs';
import type { Sqlite } from '../../src/storage/sqlite.js';

/**
 * The files of a folder whose bytes hold the text. Another process reads them, because closing a file in this one
 * would drop the locks that SQLite has on it.
 */
export function filesHolding(folder: string, text: string): string[] {
  const probe = 'grep -laF -- "$0" * || true';
  return execFileSync('sh', ['-c', probe, text], { cwd: folder, encoding: 'utf8' })
    .split('\n')
    .filter(Boolean);
}

/** Overwrites the first page of a table or index. No process may have the file open. */
export function damage(path: string, page: number) {
  const file = openSync(path, 'r+');
  writeSync(file, Buffer.alloc(4096, 0x55), 0, 4096, (page - 1) * 4096);
  closeSync(file);
}

export const pageOf = (db: Pick<Sqlite, 'get'>, name: string): number =>
  db.get<{ rootpage: number }>('SELECT rootpage FROM sqlite_schema WHERE name = ?', name)!.rootpage;
