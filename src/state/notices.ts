import { EventEmitter } from 'node:events';
import { z } from 'zod';
import { inTurns } from '../platform/concurrency/own-turn.js';
import { fill, type Config } from '../platform/config.js';
import { messageOf } from '../platform/errors.js';
import { sha256 } from '../platform/hash.js';
import { parseJson } from '../platform/json.js';
import type { Log } from '../platform/log.js';
import { DAY, MINUTE, repeat } from '../platform/time.js';
import { redisKeyOf, type Backing } from './backing.js';
import { defineKind, NOTE } from './kind.js';
import { Leases } from './lease.js';

/** The texts in config/telegram.yaml that notices and their buttons use. */
export const NOTICE_TEXTS = [
  'budgetSpent',
  'curatedChanged',
  'curatedDownvoted',
  'curatedMasked',
  'curatedExpired',
  'curatedMore',
  'heldEmpty',
  'heldMost',
  'heldPlaceholder',
  'uploadMayBeExport',
  'diskFull',
  'stateSetAside',
  'knowledgeDamaged',
  'weeklyDigest',
  'incidentEnding',
  'renewButton',
  'helperInvites',
  'helperImitates',
  'trustButton',
  'keepButton',
  'forgetButton',
] as const;

const textName = z.enum(NOTICE_TEXTS);
const noticeSchema = z.object({
  /** Of the notices with one key, only the first is sent. */
  key: z.string(),
  text: textName,
  /** They are logged, so they must hold no secret and no member's question. */
  values: z.record(z.string(), z.union([z.string(), z.number()])).optional(),
  /** Pressing a button calls the Telegram handler of that action, with the id. */
  buttons: z.array(z.object({ text: textName, action: z.string(), id: z.string() })).optional(),
});
const textsSchema = z.object({ texts: z.record(z.string(), z.string()) });

export type Notice = z.infer<typeof noticeSchema>;
/** Tells whether anyone was reached. */
type SendNotice = (notice: Notice) => Promise<boolean>;

interface Row {
  key: string;
  body: string;
  expires: number;
  /** When it may next be sent. Null once it has been. */
  due: number | null;
}

/** After this long without a renewal of the sender's lease, as after a crash, another process may send the notice. */
const LEASE_MS = MINUTE;
const RETRY_MS = 15 * MINUTE;

const KEPT_MS = 90 * DAY;
/** What a notice's lease holds. */
const [SENDING, TOLD] = ['sending', 'told'];

const NOTICES = defineKind({
  ...NOTE,
  name: 'What the admins are to be told, or have been told.',
  key: 'notice',
  schema: noticeSchema,
  scope: 'bot',
  retention: KEPT_MS,
});

/**
 * Tells the admins something once. A notice waits in state.db, where any process on this DATA_DIR may have put it,
 * until the bot delivers it. Replicas that raise the same one agree in Redis on which of them sends it.
 */
export class Notices extends EventEmitter<{ raised: [] }> {
  readonly #backing: Backing;
  readonly #config: Config;
  readonly #log: Log;
  /** Rows that could not be written, kept in memory so that the admins can be told of a full disk too. */
  readonly #unstored = new Map<string, Row>();

  constructor(backing: Backing, config: Config, log: Log) {
    super();
    this.#backing = backing;
    this.#config = config;
    this.#log = log;
  }

  /** Never rejects. After `lifeMs` an undelivered notice is dropped, and its key can be raised again. */
  async raise(notice: Notice, lifeMs = KEPT_MS): Promise<void> {
    const now = Date.now();
    const row = { key: sha256(notice.key), body: JSON.stringify(notice), expires: now + lifeMs, due: now };
    if (!(await this.#saveIf(row, (known) => !known))) return;
    this.#log.warn(this.#wording(notice), { notice: notice.text });
    this.emit('raised');
  }

  /**
   * Raises the first `most` of those that are new. The other new ones count as told, and one notice with the text
   * `more` gives their `count`.
   */
  async raiseSome(notices: readonly Notice[], most: number, more: Notice['text']): Promise<void> {
    const unknown: Notice[] = [];
    for await (const notice of inTurns(notices, 200)) {
      if (!this.#known(sha256(notice.key))) unknown.push(notice);
    }
    for (const notice of unknown.slice(0, most)) await this.raise(notice);
    const keys = unknown.slice(most).map(({ key }) => sha256(key));
    if (keys.length === 0) return;
    await this.raise({ key: `${more}:${sha256(keys)}`, text: more, values: { count: keys.length } });
    const expires = Date.now() + KEPT_MS;
    for await (const key of inTurns(keys, 20)) {
      await this.#saveIf({ key, body: '', expires, due: null }, (known) => !known);
    }
  }

  /** Sends the notices that are due, oldest first. One that reaches nobody is tried again later. */
  async deliver(send: SendNotice): Promise<void> {
    const stored = this.#backing.state.all<Row>(
      'SELECT key, body, expires, due FROM notices WHERE due <= ?1 AND expires > ?1 ORDER BY due, rowid',
      Date.now(),
    );
    const isDue = (row: Row | undefined) => (row?.due ?? Infinity) <= Date.now();
    for (const row of [...stored, ...[...this.#unstored.values()].filter(isDue)]) {
      const notice = parseJson(noticeSchema, row.body);
      if (notice && (await this.#saveIf({ ...row, due: Date.now() + LEASE_MS }, isDue))) {
        await this.#send(row, () => send(notice));
      }
    }
  }

  async #send(row: Row, send: () => Promise<boolean>): Promise<void> {
    const { redis } = this.#backing;
    const [leases, key] = [new Leases(redis), `${redisKeyOf(this.#backing, NOTICES)}:${row.key}`];
    const dueIn = (ms: number | null) => this.#saveIf({ ...row, due: ms === null ? ms : Date.now() + ms });

    const lease = await leases.acquire(key, SENDING, LEASE_MS);
    if (lease.kind === 'lost') return void (lease.holder === TOLD && (await dueIn(null)));
    const renewing = repeat(
      LEASE_MS / 3,
      () => Promise.all([dueIn(LEASE_MS), leases.hold(key, SENDING, LEASE_MS)]),
      (error) => this.#log.warn(`Cannot hold a notice: ${messageOf(error)}`),
    );
    let reached: boolean | undefined;
    try {
      reached = await send();
    } finally {
      await renewing.stop();
      // A send that was cut short by a stop is due again at the next start.
      await dueIn(reached ? null : reached === false ? RETRY_MS : 0);
      await (reached ? leases.hold(key, TOLD, row.expires - Date.now()) : leases.release(key, SENDING));
    }
  }

  #known(key: string): Row | undefined {
    const found =
      this.#unstored.get(key) ?? this.#backing.state.get<Row>('SELECT * FROM notices WHERE key = ?', key);
    return found && found.expires > Date.now() ? found : undefined;
  }

  /** Checks and writes in one step, so that of two processes only one succeeds. */
  async #saveIf(row: Row, allowed: (known: Row | undefined) => boolean = () => true): Promise<boolean> {
    const { state } = this.#backing;
    const known = () => this.#known(row.key);
    try {
      if (!allowed(known())) return false;
      const saved = await state.write(() => {
        if (!allowed(known())) return false;
        state.run(
          'INSERT OR REPLACE INTO notices VALUES (?, ?, ?, ?)',
          row.key,
          row.body,
          row.expires,
          row.due,
        );
        return true;
      });
      if (saved) this.#unstored.delete(row.key);
      return saved;
    } catch {
      const held = this.#unstored.get(row.key);
      if (held && held.expires > Date.now() && !allowed(held)) return false;
      this.#unstored.set(row.key, row);
      return true;
    }
  }

  #wording({ text, values }: Notice): string {
    try {
      return fill(this.#config.yaml('telegram.yaml', textsSchema, ['texts']).texts[text] ?? text, values);
    } catch (error) {
      return `${text}: ${messageOf(error)}`;
    }
  }
}
