import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { sharingFault, type SharingServices } from '../../knowledge/sharing-fault.js';
import { SECOND } from '../../platform/time.js';
import { Notes, type NoteStores } from '../../storage/notes.js';
import type { AccessList, Named } from './access-list.js';
import { issuedAt, LINK_LIFE_MS } from './pairing-code.js';

export type Redeemed =
  | { kind: 'added'; invitedBy?: number }
  /**
   * `void`: the link was already used, or it is a pairing link and the bot has an admin. `unsure`: the shared list of
   * admins cannot be read.
   */
  | { kind: 'already' | 'expired' | 'void' | 'unsure' | 'unknown' };

export const isAdminCode = (code: string): boolean => /^(pair-\w+|invite)-[a-f0-9]{32}$/.test(code);

/** The links that make someone an admin: a pairing link for the first, and an invitation for each of the others. */
export class AdminLinks {
  readonly #access: AccessList;
  readonly #sharing: SharingServices;
  /** From an invitation's code to the admin who made it. */
  readonly #invitations: Notes<number>;
  /** Who opened a link first. */
  readonly #takers: Notes<number>;
  /** When the bot was last paired. Redis has this even after a deploy that loses DATA_DIR. */
  readonly #pairedAt: Notes<number>;

  constructor(access: AccessList, services: NoteStores & SharingServices) {
    this.#access = access;
    this.#sharing = services;
    this.#invitations = new Notes(services, 'invitation', z.number(), LINK_LIFE_MS);
    this.#takers = new Notes(services, 'link-taker', z.number(), LINK_LIFE_MS);
    this.#pairedAt = new Notes(services, 'paired', z.number(), LINK_LIFE_MS);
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
    if (!isFirst || !(await this.#take(`pairing after ${last}`, user))) return { kind: 'void' };
    await this.#access.addAdmin(user);
    await this.#pairedAt.set('last', Math.max(Date.now(), issued));
    return { kind: 'added' };
  }

  async #accept(code: string, user: Named): Promise<Redeemed> {
    const invitedBy = await this.#invitations.get(code);
    if (invitedBy === undefined) return { kind: 'unknown' };
    if (!this.#access.isAdmin(invitedBy) || !(await this.#takers.claim(code, user.id))) {
      return { kind: 'void' };
    }
    await this.#access.addAdmin(user);
    return { kind: 'added', invitedBy };
  }

  /** The same person may try again, as when the disk refused the first write. */
  async #take(link: string, { id }: Named): Promise<boolean> {
    return (await this.#takers.get(link)) === id || this.#takers.claim(link, id);
  }
}
