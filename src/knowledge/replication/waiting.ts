/** Redis holds documents that were restricted, and not the records that say for whom. */
export class RecordsLost extends Error {
  override readonly message =
    'Redis has the documents, and has lost the access lists and spaces that go with them';
}

/** Why a new replica serves nobody. /health is public, so the texts quote no error. */
export interface Waiting {
  reason: string;
  remedy: string;
}

/** A question or a search that a new replica may not answer yet. */
export class NotReady extends Error {}

const UNREAD = 'This replica has never read the shared access lists and spaces, so it answers nobody yet.';

export const WAITING = {
  down: {
    reason: `${UNREAD} Redis is down.`,
    remedy: 'Start Redis, or mend REDIS_URL. The replica then goes on by itself.',
  },
  lost: {
    reason: `${UNREAD} Redis has lost them, and kept the documents.`,
    remedy: 'Start a replica whose DATA_DIR holds them, or set a new REDIS_PREFIX and import a backup.',
  },
  unread: {
    reason: `${UNREAD} Redis has yet to give them.`,
    remedy: 'If that lasts, the log names the cause.',
  },
  documents: {
    reason: 'This new replica has yet to get the shared knowledge from Redis.',
    remedy: 'If that lasts, the log names the cause.',
  },
} satisfies Record<string, Waiting>;
