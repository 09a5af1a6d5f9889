import type { Health } from '../platform/health.js';
import type { Log } from '../platform/log.js';
import { DAY } from '../platform/time.js';
import { isDamage } from '../storage/faults.js';
import type { Notices } from './notices.js';
import type { Sqlite } from '../storage/sqlite.js';
import type { State } from '../storage/state.js';

interface Watched {
  state: State;
  knowledge: Sqlite;
  health: Health;
  notices: Notices;
  log: Log;
}

/** Makes a full disk and a damaged file known: in /health, in the log and to the admins. */
export class StorageHealth {
  readonly #watched: Watched;
  readonly #told = new Set<string>();
  #failing = false;

  constructor(watched: Watched) {
    this.#watched = watched;
    const { state, knowledge, health, log } = watched;
    health.warnWhile('disk', () =>
      this.#isFull() ? 'The disk is full. Questions are answered, but little can be saved.' : undefined,
    );
    health.warnWhile('knowledge.db', () =>
      isDamage(knowledge.fault) && !this.#failing
        ? 'The file is damaged, and what is left of it serves.'
        : undefined,
    );
    health.failWhile('knowledge.db', () =>
      this.#failing ? 'The file is damaged, so questions fail.' : undefined,
    );
    state.on('resumed', () => log.info('state.db is being written again.'));
  }

  /**
   * Passes a question's outcome on. When a damaged file fails a question, /health fails until a later question searches
   * the documents successfully.
   */
  async observe<T>(work: Promise<T>, searched: (result: T) => boolean): Promise<T> {
    try {
      const result = await work;
      this.#failing &&= !searched(result);
      return result;
    } catch (error) {
      this.#failing ||= isDamage(error);
      throw error;
    }
  }

  /** For a timer. */
  async check(): Promise<void> {
    const { state, knowledge, notices } = this.#watched;
    await state.maintain();
    if (knowledge.fault?.kind === 'full') knowledge.probeRoom();
    const conditions = [
      ['diskFull', this.#isFull()],
      ['stateSetAside', state.setAside !== undefined],
      ['knowledgeDamaged', isDamage(knowledge.fault)],
    ] as const;
    for (const [text, holds] of conditions) {
      if (!holds) this.#told.delete(text);
      else if (!this.#told.has(text)) {
        this.#told.add(text);
        await notices.raise({ key: text, text }, DAY);
      }
    }
  }

  #isFull(): boolean {
    const { state, knowledge } = this.#watched;
    return state.inMemory || knowledge.fault?.kind === 'full';
  }
}
