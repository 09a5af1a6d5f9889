import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import type { Knowledge } from '../../knowledge/open.js';
import { messageOf } from '../../platform/errors.js';
import type { Log } from '../../platform/log.js';
import { DAY, MINUTE, repeat, SECOND, type Repeating } from '../../platform/time.js';
import { defineKind, NOTE, RECORD } from '../../state/kind.js';
import { Records } from '../../state/records.js';
import type { Store } from '../../state/store.js';
import type { Incident, Incidents } from './incidents.js';

const KEPT_MS = 30 * DAY;
/** After this long without a renewal, as after a crash, another process goes on telling. */
const TURN_MS = MINUTE;
/** Everyone in a group reads each reply, so more would only flood it. */
const MOST_IN_ONE_PLACE = 5;

const shownSchema = z.object({
  place: z.object({
    chat: z.number(),
    topic: z.number().optional(),
    replyTo: z.number().optional(),
    directTopic: z.number().optional(),
  }),
  language: z.string(),
  /** The notice as they last saw it. A later wording may not be theirs to read. */
  text: z.string(),
});

export type Shown = z.infer<typeof shownSchema>;

const SHOWN = defineKind({
  ...RECORD,
  name: "Who was shown an incident's notice, with the chat and user ids. Telling them of its end removes it.",
  key: 'incident-shown',
  schema: shownSchema,
  retention: KEPT_MS,
  backup: false,
});

const TELLING = {
  ...NOTE,
  name: 'Which process tells members that an incident is over, and a hash of each that it has told.',
  scope: 'knowledge',
} as const;
const TELLER = defineKind({ ...TELLING, key: 'incident-teller', schema: z.string(), retention: TURN_MS });
/** A replica may take its turn before it has heard that a record was deleted. */
const TOLD = defineKind({ ...TELLING, key: 'incident-told', schema: z.literal(true), retention: KEPT_MS });

interface AllClearServices {
  knowledge: Pick<Knowledge, 'corpus'>;
  incidents: Incidents;
  store: Store;
  log: Log;
}

/** Remembers who was shown an incident's notice, and tells each of them once when it is over. */
export class AllClear {
  readonly #shown: Records<Shown>;
  readonly #services: AllClearServices;

  constructor(services: AllClearServices) {
    this.#shown = new Records(services.knowledge.corpus.db, SHOWN);
    this.#services = services;
  }

  /** Never rejects, since the answer matters more. */
  async expect({ id, text }: Incident, asker: string, to: Omit<Shown, 'text'>): Promise<void> {
    const { chat, topic, directTopic } = to.place;
    const inPlace = `${id}:${chat}:${topic ?? directTopic ?? ''}:`;
    try {
      const known = this.#shown.list(inPlace);
      if (!known.has(inPlace + asker) && known.size >= MOST_IN_ONE_PLACE) return;
      await this.#shown.set(inPlace + asker, { ...to, text });
    } catch (error) {
      this.#services.log.warn(`Cannot note who was shown a notice: ${messageOf(error)}`);
    }
  }

  /** Calls `tell` for each whose incident is over, until `stop`. If it rejects, that one is told later. */
  deliver(tell: (shown: Shown) => Promise<unknown>): Repeating {
    const { incidents, store, log } = this.#services;
    const [teller, told, self] = [store.notes(TELLER), store.notes(TOLD), randomUUID()];
    const logFailure = (error: unknown) =>
      log.warn(`Cannot tell members of an incident's end yet: ${messageOf(error)}`);
    let stopped = false;
    const tellAll = async ({ id }: Incident) => {
      const waiting = this.#shown.list(`${id}:`);
      if (waiting.size === 0 || (await teller.claim(id, self)).value !== self) return;
      await teller.set(id, self);
      const renewing = repeat(TURN_MS / 3, () => teller.set(id, self), logFailure);
      try {
        for (const [key, shown] of waiting) {
          if (stopped) return;
          if (!(await told.get(key))) await tell(shown);
          await told.set(key, true);
          await this.#shown.delete(key);
        }
      } finally {
        await renewing.stop();
      }
    };
    const tellEach = () => Promise.all(incidents.over().map((one) => tellAll(one).catch(logFailure)));
    const timer = repeat(SECOND, tellEach, logFailure);
    return { stop: () => ((stopped = true), timer.stop()) };
  }
}
