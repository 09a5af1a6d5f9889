import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import type { Knowledge } from '../../knowledge/open.js';
import { sees } from '../../knowledge/scope.js';
import { UsageError } from '../../platform/errors.js';
import { DAY, HOUR } from '../../platform/time.js';
import { defineKind, RECORD } from '../../state/kind.js';
import type { Notices } from '../../state/notices.js';
import { Records } from '../../state/records.js';
import { unlessDamaged } from '../../storage/faults.js';

export const LONGEST_INCIDENT = 500;
const LIFE_MS = DAY;
const REMINDER_MS = HOUR;

const incidentSchema = z.object({
  id: z.string(),
  /** Markdown. */
  text: z.string(),
  /** Its one space, or none if it concerns everyone. */
  spaces: z.array(z.string()),
  endsAt: z.number(),
});

export type Incident = z.infer<typeof incidentSchema>;

/** One that has ended stays for a while, so that a replica which was away learns of its end. */
export const INCIDENTS = defineKind({
  ...RECORD,
  name: 'The notices of `/incident`.',
  key: 'incident',
  schema: incidentSchema,
  retention: 30 * DAY,
  backup: false,
});

/** What admins have announced to be wrong at the moment: one notice for each space, and one for everyone. */
export class Incidents {
  readonly #records: Records<Incident>;
  readonly #spaces: Knowledge['spaces'];
  readonly #notices: Notices;

  constructor({ knowledge, notices }: { knowledge: Pick<Knowledge, 'corpus' | 'spaces'>; notices: Notices }) {
    this.#records = new Records(knowledge.corpus.db, INCIDENTS);
    this.#spaces = knowledge.spaces;
    this.#notices = notices;
  }

  /** Those that have not ended, in all spaces. */
  open(): Incident[] {
    return this.#all().filter(({ endsAt }) => endsAt > Date.now());
  }

  over(): Incident[] {
    return this.#all().filter(({ endsAt }) => endsAt <= Date.now());
  }

  visibleTo(spaces: readonly string[]): Incident[] {
    return this.open().filter((incident) => sees({ spaces }, incident.spaces));
  }

  /** Where the space has a notice already, this rewords and renews it. Throws UnknownSpace. */
  async announce(text: string, space?: string): Promise<Incident> {
    if (!text.trim() || text.length > LONGEST_INCIDENT) {
      throw new UsageError(`A notice should have from 1 to ${LONGEST_INCIDENT} characters.`);
    }
    const spaces = this.#spaces.known(space);
    const id = this.#openIn(space)[0]?.id ?? randomUUID();
    return this.#save({ id, text, spaces, endsAt: Date.now() + LIFE_MS });
  }

  /** Undefined once it is over. */
  async renew(id: string): Promise<Incident | undefined> {
    const incident = this.open().find((one) => one.id === id);
    return incident && this.#save({ ...incident, endsAt: Date.now() + LIFE_MS });
  }

  /** Tells whether there was one. Two replicas may each have begun one, and both end. */
  async end(space?: string): Promise<boolean> {
    const open = this.#openIn(space);
    for (const incident of open) await this.#save({ ...incident, endsAt: Date.now() });
    return open.length > 0;
  }

  /** For a timer. Members will be told that it is over, so the admins get the chance to renew it first. */
  async remind(): Promise<void> {
    for (const { id, text, endsAt } of this.open().filter((one) => one.endsAt - Date.now() < REMINDER_MS)) {
      await this.#notices.raise(
        {
          key: `incident:${id}:${endsAt}`,
          text: 'incidentEnding',
          values: { id, text },
          buttons: [{ text: 'renewButton', action: 'incident-renew', id }],
        },
        endsAt - Date.now(),
      );
    }
  }

  #all(): Incident[] {
    return [...(unlessDamaged(() => this.#records.view())?.values() ?? [])];
  }

  #openIn(space: string | undefined): Incident[] {
    const [name] = this.#spaces.known(space);
    return this.open().filter(({ spaces }) => spaces[0] === name);
  }

  async #save(incident: Incident): Promise<Incident> {
    await this.#records.set(incident.id, incident);
    return incident;
  }
}
