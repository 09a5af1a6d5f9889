import { z } from 'zod';
import { defineKind, RECORD } from '../../state/kind.js';
import { Records } from '../../state/records.js';
import { supportChatIn, type Settings } from '../../platform/settings.js';
import { unlessDamaged } from '../../storage/faults.js';
import type { Sqlite } from '../../storage/sqlite.js';
import type { ChatMigrations } from '../chat-migrations.js';
import type { ChatSpaces } from './chat-spaces.js';

const namedSchema = z.object({ id: z.int(), name: z.string().optional() });
const supportSchema = z.object({ chat: z.int(), topic: z.int().optional(), name: z.string().optional() });

/** A Telegram user or group. */
export type Named = z.infer<typeof namedSchema>;
export type SupportChat = z.infer<typeof supportSchema>;
/** `fixed`: a setting or spaces.yaml names it, so it cannot be removed from inside Telegram. */
export type Listed = Named & { fixed: boolean };

type AccessSettings = Pick<Settings, 'adminUserIds' | 'allowedChatIds' | 'supportChatId' | 'startClosed'>;

const SETUP = {
  ...RECORD,
  name: 'The admins with their names, the allowed groups, the support chat, and whether the bot is closed.',
  retention: 'forever',
  backup: 'records',
  restricts: 'access',
} as const;
const ADMINS = defineKind({ ...SETUP, key: 'admin', schema: namedSchema });
const GROUPS = defineKind({ ...SETUP, key: 'allowed-group', schema: namedSchema });
const SUPPORT_CHAT = defineKind({ ...SETUP, key: 'support-chat', schema: supportSchema });
const CLOSED = defineKind({ ...SETUP, key: 'closed', schema: z.boolean() });

/** The key of a kind that has one record. */
const ONLY = 'current';

/**
 * Who is an admin, which chats are served and where support is given, as of now: the settings together with what
 * admins have chosen inside Telegram. A setting always holds. A group is known by the id that it has now.
 */
export class AccessList {
  readonly #db: Sqlite;
  readonly #settings: AccessSettings;
  readonly #migrations: ChatMigrations;
  readonly #chatSpaces: ChatSpaces;
  readonly #admins: Records<Named>;
  readonly #groups: Records<Named>;
  readonly #support: Records<SupportChat>;
  readonly #closed: Records<boolean>;

  constructor(db: Sqlite, settings: AccessSettings, migrations: ChatMigrations, chatSpaces: ChatSpaces) {
    this.#db = db;
    this.#chatSpaces = chatSpaces;
    this.#settings = settings;
    this.#migrations = migrations;
    this.#admins = new Records(db, ADMINS);
    this.#groups = new Records(db, GROUPS);
    this.#support = new Records(db, SUPPORT_CHAT);
    this.#closed = new Records(db, CLOSED);
  }

  admins(): Listed[] {
    return merge(this.#settings.adminUserIds, stored(this.#admins));
  }

  adminIds(): number[] {
    return this.admins().map(({ id }) => id);
  }

  isAdmin(user: number): boolean {
    return this.adminIds().includes(user);
  }

  /** The groups that were allowed by name or given a space. An open bot serves others too. */
  groups(): Listed[] {
    const current = (chat: number) => this.#migrations.current(chat);
    const assigned = unlessDamaged(() => this.#chatSpaces.list()) ?? [];
    return merge(
      [
        ...this.#settings.allowedChatIds.filter((id) => id < 0).map(current),
        ...assigned.flatMap(({ chat, fixed }) => (fixed.length > 0 ? chat : [])),
      ],
      [
        ...assigned.map(({ chat, name }) => ({ id: chat, name })),
        ...stored(this.#groups).map((group) => ({ ...group, id: current(group.id) })),
      ],
    );
  }

  /** Where SUPPORT_CHAT_ID names a chat and no topic, an admin may still choose a topic within it. */
  supportChat(): SupportChat | undefined {
    const [named] = stored(this.#support);
    const chosen = named && { ...named, chat: this.#migrations.current(named.chat) };
    const fixed = supportChatIn(this.#settings);
    if (!fixed) return chosen;
    const chat = this.#migrations.current(fixed.chat);
    return chosen?.chat === chat && !fixed.topic ? chosen : { ...fixed, chat };
  }

  /** A closed bot serves only the chats that `allows` names. */
  isClosed(): boolean {
    const { allowedChatIds, startClosed } = this.#settings;
    if (allowedChatIds.length > 0) return true;
    // When damage hides what the admins chose, staying closed is what cannot expose the documents.
    return unlessDamaged(() => this.#closed.view().get(ONLY) ?? startClosed) ?? true;
  }

  allows(chat: number): boolean {
    const { allowedChatIds } = this.#settings;
    return (
      !this.isClosed() ||
      allowedChatIds.includes(chat) ||
      chat === this.supportChat()?.chat ||
      this.groups().some(({ id }) => id === chat) ||
      // Where ALLOWED_CHAT_IDS is set, it alone decides on the private chats of ADMIN_USER_IDS.
      this.admins().some(({ id, fixed }) => id === chat && !(fixed && allowedChatIds.length > 0))
    );
  }

  addAdmin(user: Named): Promise<void> {
    return this.#admins.set(String(user.id), user);
  }

  /**
   * The last admin stays, since nobody could then add another. `by` is the admin who asks, and is `refused` once they
   * have been removed themselves.
   */
  removeAdmin(user: number, by?: number): Promise<'removed' | 'absent' | 'fixed' | 'last' | 'refused'> {
    return this.#db.write(() => {
      const admins = this.admins();
      const admin = admins.find(({ id }) => id === user);
      if (by !== undefined && !this.isAdmin(by)) return 'refused';
      if (!admin) return 'absent';
      if (admin.fixed) return 'fixed';
      if (admins.length === 1) return 'last';
      this.#admins.deleteInWrite(String(user));
      // Replicas that have not heard of each other's removals keep the later write of each record. Writing a remaining
      // admin again makes the last removal keep that one, so no merge leaves nobody.
      const others = admins.filter(({ id }) => id !== user);
      const { id, name } = others.find(({ id }) => id === by) ?? others[0]!;
      if (!others.some(({ fixed }) => fixed)) this.#admins.setInWrite(String(id), { id, name });
      return 'removed';
    });
  }

  allowGroup(group: Named): Promise<void> {
    return this.#groups.set(String(group.id), group);
  }

  /** It loses its spaces too, which would otherwise go on admitting it. */
  async disallowGroup(chat: number): Promise<'removed' | 'fixed'> {
    const id = this.#migrations.current(chat);
    if (this.groups().some((group) => group.id === id && group.fixed)) return 'fixed';
    for (const place of this.#chatSpaces.within([id])) await this.#chatSpaces.assign(place, []);
    const allowedAs = stored(this.#groups).filter((group) => this.#migrations.current(group.id) === id);
    await this.#groups.delete(...allowedAs.map((group) => String(group.id)));
    return 'removed';
  }

  /** False when SUPPORT_CHAT_ID says otherwise. Undefined leaves the bot with no support chat. */
  async setSupportChat(support: SupportChat | undefined): Promise<boolean> {
    const fixed = supportChatIn(this.#settings);
    if (fixed && support?.chat !== this.#migrations.current(fixed.chat)) return false;
    if (fixed?.topic && support?.topic !== fixed.topic) return false;
    await (support ? this.#support.set(ONLY, support) : this.#support.delete(ONLY));
    return true;
  }

  /** False when ALLOWED_CHAT_IDS keeps the bot closed. */
  async setClosed(closed: boolean): Promise<boolean> {
    if (!closed && this.#settings.allowedChatIds.length > 0) return false;
    await this.#closed.set(ONLY, closed);
    return true;
  }
}

/** Empty when the file is damaged, so that the admins and chats in the settings are still served. */
const stored = <Value>(records: Records<Value>): Value[] => [
  ...(unlessDamaged(() => records.view())?.values() ?? []),
];

function merge(fixed: readonly number[], chosen: readonly Named[]): Listed[] {
  const names = new Map(chosen.map(({ id, name }) => [id, name]));
  return [...new Set([...fixed, ...names.keys()])].map((id) => ({
    id,
    name: names.get(id),
    fixed: fixed.includes(id),
  }));
}
