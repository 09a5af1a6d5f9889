import { z } from 'zod';
import { defineKind, RECORD } from '../state/kind.js';
import { Records } from '../state/records.js';
import { StorageFault, unlessDamaged } from '../storage/faults.js';
import type { Sqlite } from '../storage/sqlite.js';

const MIGRATIONS = defineKind({
  ...RECORD,
  name: 'Which groups became supergroups.',
  key: 'migration',
  schema: z.number(),
  retention: 'forever',
  backup: 'records',
});

/** Which groups have become supergroups, and so have a new chat id. */
export class ChatMigrations {
  readonly #records: Records<number>;
  readonly #unsaved = new Map<number, number>();

  constructor(db: Sqlite) {
    this.#records = new Records(db, MIGRATIONS);
  }

  /** The id that the chat has now. */
  current(chat: number): number {
    return unlessDamaged(() => this.#records.view())?.get(String(chat)) ?? this.#unsaved.get(chat) ?? chat;
  }

  /**
   * False if the migration was already known. If the disk refuses the write, it is kept in memory, because an error
   * here would stop the bot from taking in updates.
   */
  async add(from: number, to: number): Promise<boolean> {
    try {
      return await this.#records.add(String(from), to);
    } catch (error) {
      if (!(error instanceof StorageFault)) throw error;
      const isNews = !this.#unsaved.has(from);
      this.#unsaved.set(from, to);
      return isNews;
    }
  }
}
