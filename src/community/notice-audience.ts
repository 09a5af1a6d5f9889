import type { Knowledge } from '../knowledge/open.js';
import type { Notice } from '../state/notices.js';
import type { ChatSpaces } from './access/chat-spaces.js';
import type { ChatPlace } from './access/spaces-file.js';
import type { SupportChats } from './access/support-chats.js';
import type { CuratedAnswers } from './curated.js';
import type { Incidents } from './incidents/incidents.js';

export interface AudienceServices {
  knowledge: Pick<Knowledge, 'spaces'>;
  curated: CuratedAnswers;
  incidents: Incidents;
  chatSpaces: ChatSpaces;
  supportChats: SupportChats;
}

export interface NoticeAudience {
  /** The spaces that the notice comes from. */
  spaces: readonly string[];
  /** Those that may read it, to try in turn when no admin can be reached. */
  supportChats: ChatPlace[];
  /** Whether some chats must not read it. */
  isConfidential: boolean;
  /** The id of the curated answer that it is about. */
  curated?: string;
}

/** It is worked out at delivery, because a source or an answer may have become private while its notice waited. */
export function audienceOf(
  { knowledge: { spaces }, curated, incidents, chatSpaces, supportChats }: AudienceServices,
  { text, values = {} }: Notice,
): NoticeAudience {
  const from = (own: readonly string[]) => ({
    spaces: own,
    supportChats: supportChats.forKnowledge(own),
    isConfidential: own.length > 0,
  });
  const fromAll = () => ({
    spaces: [],
    supportChats: supportChats.forKnowledge([]).filter((one) => supportChats.seesAll(one, spaces.names())),
    isConfidential: spaces.names().length > 0,
  });
  switch (text) {
    case 'heldEmpty':
    case 'heldMost':
    case 'heldPlaceholder':
    case 'uploadMayBeExport':
      return from(spaces.ofSource(String(values.source)));
    case 'curatedChanged':
    case 'curatedDownvoted':
    case 'curatedExpired':
    case 'curatedMasked': {
      const taught = curated.list().find(({ id }) => id === values.id);
      // One that is gone may have been moved into any space.
      return taught ? { ...from(taught.spaces), curated: taught.id } : fromAll();
    }
    case 'incidentEnding': {
      const incident = incidents.open().find(({ id }) => id === values.id);
      return incident ? from(incident.spaces) : fromAll();
    }
    case 'helperInvites':
    case 'helperImitates': {
      const place = { chat: Number(values.chat), topic: Number(values.topic) || undefined };
      const own = chatSpaces.of(place);
      const support = supportChats.forQuestion({ place, spaces: own });
      return { spaces: own, supportChats: support ? [support] : [], isConfidential: true };
    }
    case 'budgetSpent':
    case 'diskFull':
    case 'stateSetAside':
    case 'knowledgeDamaged':
      return from([]);
    default:
      return fromAll();
  }
}
