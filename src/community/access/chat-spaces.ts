import { z } from 'zod';
import type { Spaces } from '../../knowledge/spaces/spaces.js';
import { defineKind, RECORD } from '../../state/kind.js';
import { Records } from '../../state/records.js';
import { unlessDamaged } from '../../storage/faults.js';
import type { Sqlite } from '../../storage/sqlite.js';
import type { ChatMigrations } from '../chat-migrations.js';
import type { ChatPlace, SpacesFile } from './spaces-file.js';

const placeSchema = z.object({ chat: z.int(), topic: z.int().optional(), name: z.string().optional() });
const assignedSchema = placeSchema.extend({ spaces: z.array(z.string()) });

/** `name` is the group's title. */
export type NamedPlace = z.infer<typeof placeSchema>;
/** `fixed`: those of its spaces that spaces.yaml gives it, which cannot be taken away in Telegram. */
export type AssignedPlace = z.infer<typeof assignedSchema> & { fixed: string[] };

const SETUP = {
  ...RECORD,
  name: "Which chats see which spaces, and each space's support chat.",
  retention: 'forever',
  backup: 'records',
  restricts: 'spaces',
} as const;
const ASSIGNED = defineKind({ ...SETUP, key: 'chat-spaces', schema: assignedSchema });
const SUPPORT_CHATS = defineKind({ ...SETUP, key: 'space-support', schema: placeSchema });

const keyOf = ({ chat, topic }: ChatPlace) => (topic ? `${chat}:${topic}` : String(chat));

/** Which spaces each group and topic sees, and where each space's tickets go. A group is known by the id that it has now. */
export class ChatSpaces {
  readonly #spaces: Spaces;
  readonly #file: SpacesFile;
  readonly #migrations: ChatMigrations;
  readonly #assigned: Records<z.infer<typeof assignedSchema>>;
  readonly #support: Records<NamedPlace>;

  constructor(db: Sqlite, spaces: Spaces, file: SpacesFile, migrations: ChatMigrations) {
    this.#spaces = spaces;
    this.#file = file;
    this.#migrations = migrations;
    this.#assigned = new Records(db, ASSIGNED);
    this.#support = new Records(db, SUPPORT_CHATS);
  }

  /** Every group and topic that has been given a space. */
  list(): AssignedPlace[] {
    const places = new Map<string, AssignedPlace>();
    const entryOf = (place: NamedPlace) => {
      const { chat, topic } = this.#current(place);
      const entry = places.get(keyOf({ chat, topic })) ?? { chat, topic, spaces: [], fixed: [] };
      places.set(keyOf(entry), entry);
      return entry;
    };
    for (const [space, { chats }] of this.#file) for (const place of chats) entryOf(place).fixed.push(space);
    // The latest choice stands, also where an earlier one was made under the group's former id.
    for (const { spaces, ...place } of this.#assigned.view().values()) {
      Object.assign(entryOf(place), { spaces, name: place.name });
    }
    const known = new Set(this.#spaces.names());
    return [...places.values()]
      .map((place) => ({
        ...place,
        spaces: [...new Set([...place.fixed, ...place.spaces])].filter((one) => known.has(one)),
      }))
      .filter(({ spaces }) => spaces.length > 0);
  }

  /** Those of them that are these groups, or topics of them. */
  within(groups: readonly number[]): AssignedPlace[] {
    const ids = groups.map((group) => this.#migrations.current(group));
    return ids.length > 0 ? this.list().filter(({ chat }) => ids.includes(chat)) : [];
  }

  /** The spaces that a place sees. It teaches into the first. A topic with none of its own has its group's. */
  of(place: ChatPlace): string[] {
    const { chat, topic } = this.#current(place);
    const inGroup = this.within([chat]);
    return (inGroup.find((one) => one.topic === topic) ?? inGroup.find((one) => !one.topic))?.spaces ?? [];
  }

  /** Gives a place these spaces, which are made if need be, beside those that spaces.yaml gives it. */
  async assign(place: NamedPlace, typed: readonly string[]): Promise<void> {
    const [current, spaces] = [this.#current(place), await this.#spaces.create(typed)];
    // An empty choice is stored too, so that it outweighs an older one on another replica or in a backup.
    await this.#assigned.set(keyOf(current), { ...current, spaces });
  }

  /** Undefined for a space that uses the bot's general support chat. */
  supportChat(space: string): (NamedPlace & { fixed: boolean }) | undefined {
    const fixed = this.#file.get(space)?.supportChat;
    const place = fixed ?? this.#support.view().get(space);
    return place && { ...this.#current(place), fixed: fixed !== undefined };
  }

  /** By space, for those that have one of their own. */
  supportChats(): Map<string, ChatPlace> {
    const fixed = [...this.#file].flatMap(([space, { supportChat }]) =>
      supportChat ? [[space, supportChat] as const] : [],
    );
    const chosen = [
      ...new Map<string, ChatPlace>([...(unlessDamaged(() => this.#support.view()) ?? []), ...fixed]),
    ];
    const known = new Set(chosen.length > 0 ? unlessDamaged(() => this.#spaces.names()) : []);
    return new Map(
      chosen.flatMap(([space, place]) => (known.has(space) ? [[space, this.#current(place)]] : [])),
    );
  }

  /** False when spaces.yaml names the space's support chat. */
  async setSupportChat(space: string, place: NamedPlace | undefined): Promise<boolean> {
    const [name] = this.#spaces.known(space) as [string];
    if (this.#file.get(name)?.supportChat) return false;
    await (place ? this.#support.set(name, place) : this.#support.delete(name));
    return true;
  }

  #current({ chat, topic, name }: NamedPlace): NamedPlace {
    return { chat: this.#migrations.current(chat), topic: topic || undefined, name };
  }
}
