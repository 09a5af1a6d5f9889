import { z } from 'zod';
import { Records } from '../knowledge/records.js';
import { StorageFault, unlessDamaged } from '../storage/faults.js';
import type { Sqlite } from '../storage/sqlite.js';

/** Which groups have become supergroups, and so have a new chat id. */
export class ChatMigrations {
  readonly records: Records<number>;
  readonly #unsaved = new Map<number, number>();

  constructor(db: Sqlite) {
    this.records = new Records(db, 'migration', z.number());
  }

  /** The id that the chat has now. */
  current(chat: number): number {
    return unlessDamaged(() => this.records.view())?.get(String(chat)) ?? this.#unsaved.get(chat) ?? chat;
  }

  /** Tells whether this was news. One that the disk does not take is held in memory, or it would stop the intake. */
  async add(from: number, to: number): Promise<boolean> {
    try {
      return await this.records.add(String(from), to);
    } catch (error) {
      if (!(error instanceof StorageFault)) throw error;
      const isNews = !this.#unsaved.has(from);
      this.#unsaved.set(from, to);
      return isNews;
    }
  }
}
