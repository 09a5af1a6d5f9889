import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { sharingFault, type SharingServices } from '../../knowledge/sharing-fault.js';
import { SECOND } from '../../platform/time.js';
import { defineKind, NOTE } from '../../state/kind.js';
import type { Notes } from '../../state/notes.js';
import type { Store } from '../../state/store.js';
import type { AccessList, Named } from './access-list.js';
import { issuedAt, LINK_LIFE_MS } from './pairing-code.js';

export type Redeemed =
  | { kind: 'added'; invitedBy?: number }
  /**
   * `void`: the link was already used, or it is a pairing link and the bot has an admin. `unsure`: the shared list of
   * admins cannot be read.
   */
  | { kind: 'already' | 'expired' | 'void' | 'unsure' | 'unknown' };

const LINKS = {
  ...NOTE,
  name: 'The links that make an admin, with the ids of who made and opened them.',
  scope: 'bot',
  retention: LINK_LIFE_MS,
} as const;
/** From an invitation's code to the admin who made it. */
const INVITATIONS = defineKind({ ...LINKS, key: 'invitation', schema: z.number() });

/** Who opened a link first. */
const TAKERS = defineKind({ ...LINKS, key: 'link-taker', schema: z.number() });

/** When the bot was last paired. Redis has this even after a deploy that loses DATA_DIR. */
const PAIRED_AT = defineKind({ ...LINKS, key: 'paired', schema: z.number() });

export const isAdminCode = (code: string): boolean => /^(pair-\w+|invite)-[a-f0-9]{32}$/.test(code);

/** The links that make someone an admin: a pairing link for the first, and an invitation for each of the others. */
export class AdminLinks {
  readonly #access: AccessList;
  readonly #sharing: SharingServices;
  readonly #invitations: Notes<number>;
  readonly #takers: Notes<number>;
  readonly #pairedAt: Notes<number>;

  constructor(access: AccessList, services: SharingServices & { store: Store }) {
    this.#access = access;
    this.#sharing = services;
    this.#invitations = services.store.notes(INVITATIONS);
    this.#takers = services.store.notes(TAKERS);
    this.#pairedAt = services.store.notes(PAIRED_AT);
  }

  /** A code that serves one person, for an hour. */
  async invite(by: number): Promise<string> {
    const code = `invite-${randomBytes(16).toString('hex')}`;
    await this.#invitations.set(code, by);
    return code;
  }

  /** `token` is the bot's. */
  async redeem(code: string, user: Named, token: string): Promise<Redeemed> {
    if (this.#access.isAdmin(user.id)) return { kind: 'already' };
    const issued = issuedAt(token, code);
    return issued === undefined ? this.#accept(code, user) : this.#pair(issued, user);
  }

  async #pair(issued: number, user: Named): Promise<Redeemed> {
    if (Date.now() - issued > LINK_LIFE_MS) return { kind: 'expired' };
    if (await sharingFault(this.#sharing, 5 * SECOND)) return { kind: 'unsure' };
    const last = (await this.#pairedAt.get('last')) ?? 0;
    const isFirst = this.#access.admins().length === 0 && issued > last;
    // The same person may try again, as when the disk refused the first write.
    if (!isFirst || (await this.#takers.claim(`pairing after ${last}`, user.id)).value !== user.id) {
      return { kind: 'void' };
    }
    await this.#access.addAdmin(user);
    await this.#pairedAt.set('last', Math.max(Date.now(), issued));
    return { kind: 'added' };
  }

  async #accept(code: string, user: Named): Promise<Redeemed> {
    const invitedBy = await this.#invitations.get(code);
    if (invitedBy === undefined) return { kind: 'unknown' };
    if (!this.#access.isAdmin(invitedBy) || !(await this.#takers.claim(code, user.id)).first) {
      return { kind: 'void' };
    }
    await this.#access.addAdmin(user);
    return { kind: 'added', invitedBy };
  }
}
