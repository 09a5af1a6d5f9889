import { AccessList } from '../community/access/access-list.js';
import { AdminLinks } from '../community/access/admin-links.js';
import { ChatSpaces } from '../community/access/chat-spaces.js';
import { SupportChats } from '../community/access/support-chats.js';
import { AutoAnswerChats } from '../community/auto-answer.js';
import { ChatMigrations } from '../community/chat-migrations.js';
import { Gaps } from '../community/gaps.js';
import { Activity } from '../community/inbox/activity.js';
import { QuestionLog } from '../community/inbox/question-log.js';
import { AllClear } from '../community/incidents/all-clear.js';
import { Incidents } from '../community/incidents/incidents.js';
import { Relatedness } from '../community/incidents/relatedness.js';
import { RecentMatches } from '../community/recent-matches.js';
import { CuratedReview } from '../community/review.js';
import { FalseHelpers } from '../community/scams/false-helpers.js';
import { Tickets } from '../community/tickets.js';
import { Votes } from '../community/votes.js';
import type { AnsweringServices } from './answering.js';
import type { DocumentServices } from './documents.js';
import type { Resources } from './resources.js';
import { SpaceSetup } from '../community/access/space-setup.js';
import { MemberSpaces } from '../community/access/member-spaces.js';

/** Who may use the bot, and in which chats. */
export interface AccessServices {
  chatMigrations: ChatMigrations;
  access: AccessList;
  chatSpaces: ChatSpaces;
  supportChats: SupportChats;
  memberSpaces: MemberSpaces;
  spaceSetup: SpaceSetup;
  adminLinks: AdminLinks;
  autoAnswerChats: AutoAnswerChats;
}

export function accessServices(resources: Resources): AccessServices {
  const { settings, knowledge } = resources;
  const { db } = knowledge.corpus;
  const chatMigrations = new ChatMigrations(db);
  const chatSpaces = new ChatSpaces(db, knowledge.spaces, resources.spacesFile, chatMigrations);
  const access = new AccessList(db, settings, chatMigrations, chatSpaces);
  return {
    chatMigrations,
    access,
    chatSpaces,
    supportChats: new SupportChats(access, chatSpaces),
    memberSpaces: new MemberSpaces(chatSpaces, resources.store),
    spaceSetup: new SpaceSetup(knowledge.spaces, chatSpaces, access),
    adminLinks: new AdminLinks(access, resources),
    autoAnswerChats: new AutoAnswerChats(db, settings.autoAnswerChats, chatMigrations),
  };
}

/** What members asked and how they voted, and what the admins do about it. */
export interface CommunityServices {
  review: CuratedReview;
  gaps: Gaps;
  votes: Votes;
  tickets: Tickets;
  activity: Activity;
  recentMatches: RecentMatches;
  incidents: Incidents;
  relatedness: Relatedness;
  allClear: AllClear;
  falseHelpers: FalseHelpers;
}

export function communityServices(
  services: Resources & AccessServices & AnsweringServices & DocumentServices,
): CommunityServices {
  const { settings, store, counters, knowledge, curated, corrections, servesManual } = services;
  const { corpus } = knowledge;
  const activity = new Activity(new QuestionLog(store, settings), counters.daily);
  const gaps = new Gaps(services);
  const review = new CuratedReview(services);
  const votes = new Votes(corpus.db, { store, corrections, gaps, curated, review, activity, servesManual });
  const incidents = new Incidents(services);
  const tickets = new Tickets(knowledge, store);
  return {
    review,
    gaps,
    votes,
    tickets,
    activity,
    recentMatches: new RecentMatches(store),
    incidents,
    relatedness: new Relatedness(services.lexicon, knowledge.keywords),
    allClear: new AllClear({ ...services, incidents }),
    falseHelpers: new FalseHelpers(services),
  };
}
