import { z } from 'zod';
import { Records } from '../knowledge/records.js';
import type { Sqlite } from '../storage/sqlite.js';

/** Which groups have become supergroups, and so have a new chat id. */
export class ChatMigrations {
  readonly records: Records<number>;

  constructor(db: Sqlite) {
    this.records = new Records(db, 'migration', z.number());
  }

  /** The id that the chat has now. */
  current(chat: number): number {
    return this.records.view().get(String(chat)) ?? chat;
  }

  /** Tells whether this was news. */
  add(from: number, to: number): Promise<boolean> {
    return this.records.add(String(from), to);
  }
}
