import { messageOf } from '../platform/errors.js';

/** A fault of a file or its disk, and not of the statement that met it. */
export class StorageFault extends Error {
  /** `full` stands for any write that the disk refuses: a quota or a limit on file size is reported as an I/O error. */
  readonly kind: 'full' | 'damaged';

  constructor(kind: StorageFault['kind'], path: string, cause: unknown) {
    const what = kind === 'full' ? `The disk of ${path} is full or failing` : `${path} is damaged`;
    super(`${what} (${messageOf(cause)}).`, { cause });
    this.kind = kind;
  }
}

/** The StorageFault that an error of SQLite or the file system amounts to, if any. */
export function storageFault(error: unknown, path: string): StorageFault | undefined {
  if (error instanceof StorageFault) return error;
  const code = error instanceof Error && 'code' in error ? String(error.code) : '';
  if (/^SQLITE_(CORRUPT|NOTADB)/.test(code) || /unsupported file format/.test(messageOf(error))) {
    return new StorageFault('damaged', path, error);
  }
  return /^(SQLITE_(FULL|IOERR)|ENOSPC|EDQUOT)/.test(code)
    ? new StorageFault('full', path, error)
    : undefined;
}

/** Whether SQLite refused because another connection holds a lock. */
export const isBusy = (error: unknown): boolean => /locked|busy/i.test(messageOf(error));

export const isDamage = (error: unknown): error is StorageFault =>
  error instanceof StorageFault && error.kind === 'damaged';

/** Undefined when the read meets a damaged page, for work that can go on without it. */
export function unlessDamaged<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (isDamage(error)) return undefined;
    throw error;
  }
}
