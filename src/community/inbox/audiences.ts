import type { Knowledge } from '../../knowledge/open.js';
import type { Space } from '../../knowledge/spaces/kinds.js';
import type { AccessList } from '../access/access-list.js';
import type { AssignedPlace, ChatSpaces, NamedPlace } from '../access/chat-spaces.js';
import type { CuratedAnswers } from '../curated.js';

export interface AudienceServices {
  knowledge: Knowledge;
  access: AccessList;
  chatSpaces: ChatSpaces;
  curated: CuratedAnswers;
}

interface Audience {
  /** The chats that see it, each with all of its spaces. `otherTopics`: a forum without its topics that have a space. */
  chats: (Omit<AssignedPlace, 'fixed'> & { otherTopics?: boolean })[];
  sources: string[];
  /** The number of its curated answers. */
  curated: number;
  supportChat?: NamedPlace | undefined;
}

export interface Audiences {
  spaces: (Audience & Space & { name: string })[];
  /** What is in no space. Its chats are the allowed groups that see nothing else, and its support chat is the bot's. */
  shared: Audience;
}

/** Which chats see which sources. */
export function audiencesOf({ knowledge, access, chatSpaces, curated }: AudienceServices): Audiences {
  const { spaces, corpus } = knowledge;
  const titles = new Map(access.groups().map(({ id, name }) => [id, name]));
  const titled = ({ chat, topic, name }: NamedPlace) => ({ chat, topic, name: name ?? titles.get(chat) });
  const assigned = chatSpaces.list().map((place) => ({ ...titled(place), spaces: place.spaces }));
  const unassigned = [...titles]
    .filter(([id]) => !assigned.some(({ chat, topic }) => chat === id && !topic))
    .map(([chat, name]) => ({
      chat,
      name,
      spaces: [],
      otherTopics: assigned.some((one) => one.chat === chat),
    }));
  const sources = corpus.sourceNames().map((name) => ({ name, spaces: spaces.ofSource(name) }));

  const audience = (space: string | undefined, support: NamedPlace | undefined): Audience => {
    const isIn = (one: { spaces: readonly string[] }) =>
      space === undefined ? one.spaces.length === 0 : one.spaces.includes(space);
    return {
      chats: space === undefined ? unassigned : assigned.filter(isIn),
      sources: sources.filter(isIn).map(({ name }) => name),
      curated: curated.list().filter(isIn).length,
      supportChat: support && titled(support),
    };
  };
  return {
    spaces: spaces
      .names()
      .map((name) => ({ name, ...spaces.get(name), ...audience(name, chatSpaces.supportChat(name)) })),
    shared: audience(undefined, access.supportChat()),
  };
}
