import { z } from 'zod';
import { defineKind, RECORD } from '../state/kind.js';
import { Records } from '../state/records.js';
import type { Sqlite } from '../storage/sqlite.js';
import type { ChatMigrations } from './chat-migrations.js';

const AUTO_ANSWER = defineKind({
  ...RECORD,
  name: 'The `/auto` choices.',
  key: 'auto-answer',
  schema: z.boolean(),
  retention: 'forever',
  backup: 'records',
});

/** Where the bot answers questions that nobody put to it. A place is a group's id, or `group:topic`. */
export class AutoAnswerChats {
  readonly #records: Records<boolean>;
  readonly #listed: readonly string[];
  readonly #migrations: ChatMigrations;

  /** `listed` is AUTO_ANSWER_CHATS. */
  constructor(db: Sqlite, listed: readonly string[], migrations: ChatMigrations) {
    this.#records = new Records(db, AUTO_ANSWER);
    this.#listed = listed;
    this.#migrations = migrations;
  }

  /** A choice for a topic overrides one for its whole group, and an admin's /auto overrides AUTO_ANSWER_CHATS. */
  isOn(chat: number, topic?: number): boolean {
    const choices = new Map<string, boolean>();
    for (const [place, on] of [
      ...this.#listed.map((place) => [place, true] as const),
      ...this.#records.view(),
    ]) {
      const [id, ofTopic = ''] = place.split(':');
      if (this.#migrations.current(Number(id)) === chat) choices.set(ofTopic, on);
    }
    return choices.get(String(topic)) ?? choices.get('') ?? false;
  }

  /** A choice for a whole group also overwrites the choices for its topics. */
  async set(chat: number, topic: number | undefined, on: boolean): Promise<void> {
    const places = topic
      ? [`${chat}:${topic}`]
      : [
          String(chat),
          ...[...this.#listed, ...this.#records.view().keys()].filter((place) =>
            place.startsWith(`${chat}:`),
          ),
        ];
    for (const place of new Set(places)) await this.#records.set(place, on);
  }
}
