import { AccessList } from '../community/access/access-list.js';
import { AdminLinks } from '../community/access/admin-links.js';
import { AutoAnswerChats } from '../community/auto-answer.js';
import { ChatMigrations } from '../community/chat-migrations.js';
import { Gaps } from '../community/gaps.js';
import { Activity } from '../community/inbox/activity.js';
import { RecentMatches } from '../community/recent-matches.js';
import { CuratedReview } from '../community/review.js';
import { Tickets } from '../community/tickets.js';
import type { OperatorData } from '../community/transfer.js';
import { Votes } from '../community/votes.js';
import { UPLOADS } from '../ingest/ingestor.js';
import type { AnsweringServices } from './answering.js';
import type { DocumentServices } from './documents.js';
import type { Resources } from './resources.js';

/** Who may use the bot, and in which chats. */
export interface AccessServices {
  chatMigrations: ChatMigrations;
  access: AccessList;
  adminLinks: AdminLinks;
  autoAnswerChats: AutoAnswerChats;
}

export function accessServices(resources: Resources): AccessServices {
  const { settings, knowledge } = resources;
  const { db } = knowledge.corpus;
  const chatMigrations = new ChatMigrations(db);
  const access = new AccessList(db, settings, chatMigrations);
  return {
    chatMigrations,
    access,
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
  operatorData: OperatorData;
}

export function communityServices(
  services: Resources & AccessServices & AnsweringServices & DocumentServices,
): CommunityServices {
  const { settings, state, redis, counters, knowledge, curated, corrections, servesManual } = services;
  const { corpus } = knowledge;
  const activity = new Activity({ state, redis }, counters.daily, settings);
  const gaps = new Gaps(corpus, services.matcher.guards);
  const review = new CuratedReview(services);
  const votes = new Votes(corpus.db, { corrections, gaps, curated, review, activity, servesManual });
  const tickets = new Tickets(corpus.db, { state, redis }, settings.retentionDays);
  // A kind of record that is missing here is left out of `askonce export`, and refused by `import`.
  const kinds = [
    curated.records,
    corrections.unlinks,
    votes.records,
    tickets.records,
    gaps.records,
    review.records,
    services.addedSources.records,
    services.chatMigrations.records,
    ...services.access.records,
    services.autoAnswerChats.records,
  ];
  return {
    review,
    gaps,
    votes,
    tickets,
    activity,
    recentMatches: new RecentMatches(redis),
    operatorData: { corpus, kinds, uploads: UPLOADS },
  };
}
