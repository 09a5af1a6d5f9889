import { z } from 'zod';
import { fill, type Config } from '../platform/config.js';
import { NOTICE_TEXTS } from '../storage/notices.js';

const names = [
  ...NOTICE_TEXTS,
  'start',
  'help',
  'helpPrivacy',
  'helpAdmin',
  'sourcesTitle',
  'emptyQuestion',
  'longQuestion',
  'noText',
  'unknownCommand',
  'busy',
  'rateLimited',
  'failed',
  'reset',
  'id',
  'idAnonymous',
  'adminsOnly',
  'voteCounted',
  'voteRepeated',
  'voteUnlinked',
  'buttonExpired',
  'askHuman',
  'askersOnly',
  'escalated',
  'escalatedAlready',
  'escalationFailed',
  'ticket',
  'privateChat',
  'humanAnswer',
  'delivered',
  'undelivered',
  'keep',
  'kept',
  'teachUsage',
  'taught',
  'teachSecret',
  'taughtNone',
  'flagChanged',
  'flagDownvoted',
  'flagMasked',
  'forgetUsage',
  'forgotten',
  'gapsNone',
  'gap',
  'gapDownvoted',
  'gapAlso',
  'sourcesNone',
  'source',
  'syncing',
  'removed',
  'removeUsage',
  'uploadAdded',
  'uploadReplaced',
  'uploadUnchanged',
  'uploadSkipped',
  'uploadTooBig',
  'uploadUnavailable',
  'cacheCleared',
] as const;

export type TextName = (typeof names)[number];

const menu = z
  .record(z.string().regex(/^[a-z0-9_]{1,32}$/), z.string().min(1).max(256))
  .transform((commands) =>
    Object.entries(commands).map(([command, description]) => ({ command, description })),
  );
const fileSchema = z.object({
  commands: menu,
  adminCommands: menu,
  texts: z.record(z.enum(names), z.string().min(1)),
});

export interface Texts extends Omit<z.output<typeof fileSchema>, 'texts'> {
  say: (name: TextName, values?: Record<string, string | number>) => string;
}

export function loadTexts(config: Config): Texts {
  const { texts, ...menus } = config.yaml('telegram.yaml', fileSchema, ['texts']);
  return { ...menus, say: (name, values) => fill(texts[name], values) };
}
