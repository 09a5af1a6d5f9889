import { z } from 'zod';
import { standsInDocuments } from '../../knowledge/keywords/verbatim.js';
import type { Knowledge } from '../../knowledge/open.js';
import type { QuestionReader } from '../../pipeline/question/reader.js';
import type { Config } from '../../platform/config.js';
import type { Settings } from '../../platform/settings.js';
import { DAY } from '../../platform/time.js';
import { defineKind, NOTE } from '../../state/kind.js';
import type { Notes } from '../../state/notes.js';
import type { Notices } from '../../state/notices.js';
import type { Store } from '../../state/store.js';
import { anyOf, wordPattern } from '../../text/lexicon.js';
import type { ChatPlace } from '../access/spaces-file.js';
import { Invitations, type Account } from './invitations.js';
import { Names, type Person, type Staff } from './names.js';
import { standingIdOf, Standings } from './standings.js';
import { scamWordsSchema, type ScamWords } from './words.js';

const WARNED = defineKind({
  ...NOTE,
  name: 'That a member was warned of a false helper, under a hash of the group and the user.',
  key: 'warned',
  schema: z.string(),
  scope: 'bot',
  retention: DAY,
});

export const SIGNS = ['invitation', 'imitation'] as const;
export type Sign = (typeof SIGNS)[number];

/** `no-help` leaves the question open, and raises no alarm. */
export type Verdict = 'help' | 'no-help' | Sign;

/** One member's reply to another, in a group. */
export interface Reply {
  text: string;
  sender: Person;
  /** What it replies to. `calledBot`: that was put to the bot. */
  asked: { text: string; calledBot: boolean; username?: string | undefined };
  /** The sender began the thread, so "can I DM you?" is put to a helper. */
  isAsker?: boolean;
  staff: Staff;
  spaces: readonly string[];
}

export interface Alarm {
  sign: Sign;
  place: ChatPlace;
  title: string;
  /** To the reply. A small group has no links. */
  link: string | undefined;
  sender: Person;
}

interface FalseHelperServices {
  settings: Pick<Settings, 'falseHelperWarnings'>;
  config: Config;
  store: Store;
  notices: Notices;
  knowledge: Pick<Knowledge, 'keywords' | 'spaces'>;
  reader: QuestionReader;
}

/** Sees through replies that only pose as help. No model is asked. */
export class FalseHelpers {
  readonly #services: FalseHelperServices;
  readonly #words: ScamWords;
  readonly #standings: Standings;
  readonly #warned: Notes<string>;
  #compiled: { names: Names; invitations: Invitations; troubles: RegExp } | undefined;

  constructor(services: FalseHelperServices) {
    this.#services = services;
    this.#words = services.config.yaml('scams.yaml', scamWordsSchema);
    this.#standings = new Standings(services.store);
    this.#warned = services.store.notes(WARNED);
  }

  /** Call for each message in a group, so that its regulars are known. */
  async noteMessage(chat: number, sender: Person, at: number): Promise<void> {
    if (!this.#services.settings.falseHelperWarnings) return;
    await this.#standings.noteMessage(standingIdOf(chat, sender), at);
  }

  async judge(reply: Reply): Promise<Verdict> {
    const { text, sender, asked, staff } = reply;
    if ([...staff.admins, staff.group].some(({ id }) => id === sender.id)) return 'help';
    const likeness = this.#rules.names.likenessOf(sender, staff);
    const invitation = this.#rules.invitations.in(text, (username) => this.#accountOf(username, reply));
    if (!likeness && !invitation) return 'help';

    const standing = await this.#standings.of(standingIdOf(staff.group.id, sender));
    if (standing === 'trusted') return 'help';
    const isStranger = standing === 'stranger';
    const imitates = likeness === 'imitation' || (likeness && isStranger);
    if (!imitates && !invitation) return 'help';
    if (!this.#services.settings.falseHelperWarnings) return 'no-help';
    if (imitates) return 'imitation';
    const lures =
      invitation === 'claim' ||
      (invitation === 'plain' && isStranger && !reply.isAsker && this.#wantsHelp(asked));
    return lures ? 'invitation' : 'no-help';
  }

  /** Tells the admins, of each sender once a day. */
  async report({ sign, place, title, link = '', sender }: Alarm): Promise<void> {
    const standing = standingIdOf(place.chat, sender);
    await this.#standings.startAfresh(standing);
    // The name is left out, since it may be an advertisement or a link, and notices are logged.
    await this.#services.notices.raise(
      {
        key: `false-helper:${place.chat}:${sender.id}`,
        text: sign === 'imitation' ? 'helperImitates' : 'helperInvites',
        values: { title, link, user: sender.id, chat: place.chat, topic: place.topic ?? 0 },
        buttons: [{ text: 'trustButton', action: 'trust', id: standing }],
      },
      DAY,
    );
  }

  /** An asker is warned once a day in a group. `id` is the same when an update is handled again after a crash. */
  async isFirstWarning(chat: number, asker: number, id: string): Promise<boolean> {
    return (await this.#warned.claim(`${chat}:${asker}`, id)).value === id;
  }

  /** Takes the id of a notice's button. That member raises no alarm while they keep their name. */
  trust(id: string): Promise<void> {
    return this.#standings.trust(id);
  }

  /** Most commands never judge a reply. */
  get #rules() {
    return (this.#compiled ??= {
      names: new Names(this.#words),
      invitations: new Invitations(this.#words),
      troubles: wordPattern(anyOf(this.#words.troubles)),
    });
  }

  /** "DM me" is an ordinary reply to "I am selling my ticket". */
  #wantsHelp({ text, calledBot }: Reply['asked']): boolean {
    const { forms } = this.#services.reader;
    return (
      calledBot ||
      // A screenshot or a voice note.
      text === '' ||
      this.#rules.troubles.test(text.replaceAll('’', "'")) ||
      (forms.asks(text) && !forms.isChatter(text))
    );
  }

  #accountOf(username: string, { asked, staff, spaces }: Reply): Account {
    const { keywords, spaces: allSpaces } = this.#services.knowledge;
    const known = [...staff.admins, staff.bot, staff.group, asked].map((one) => one.username);
    const scope = allSpaces.scopeOf({ space: spaces });
    if (
      [...known, ...(staff.bot.usernames ?? []), ...this.#words.officialAccounts].some(
        (one) => one?.toLowerCase() === username.toLowerCase(),
      ) ||
      [`@${username}`, `t.me/${username}`].some((form) => standsInDocuments(keywords, form, scope))
    ) {
      return 'official';
    }
    return this.#rules.names.likenessOf({ name: '', username }, staff) ? 'imitation' : 'unknown';
  }
}
