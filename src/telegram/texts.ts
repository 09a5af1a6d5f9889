import { z } from 'zod';
import { fill, type Config } from '../platform/config.js';
import { Translations } from '../platform/translations.js';
import { NOTICE_TEXTS } from '../state/notices.js';

/** The keys under `texts` in config/telegram.yaml. */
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
  'fileUnavailable',
  'fileTooLarge',
  'voiceTooLong',
  'tooManyFiles',
  'stats',
  'sentInPrivate',
  'openPrivateChat',
  'autoOn',
  'autoOff',
  'autoIsOn',
  'autoIsOff',
  'autoInGroups',
  'autoPrivacy',
  'unknownCommand',
  'busy',
  'rateLimited',
  'failed',
  'reset',
  'id',
  'idAnonymous',
  'adminsOnly',
  'groupsUnchecked',
  'whichProduct',
  'allProducts',
  'productChosen',
  'oneProduct',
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
  'humanOffer',
  'passedOn',
  'closeTicket',
  'ticketClosed',
  'ticketClosedAlready',
  'ticketBotAnswer',
  'ticketHint',
  'inSpaces',
  'askerWrites',
  'someMember',
  'ticketClosedByAsker',
  'notSentClosed',
  'closeUsage',
  'ticketsOpen',
  'ticketsNone',
  'ticketWaiting',
  'ticketAnswered',
  'showTicketNumber',
  'closeTicketNumber',
  'ticketShown',
  'undo',
  'undone',
  'undoFailed',
  'keepOffer',
  'keepCorrection',
  'teachNoQuestion',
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
  'gapUnsupported',
  'gapAlso',
  'gapAnswerButton',
  'gapDismissButton',
  'gapPrompt',
  'gapPromptIn',
  'gapPrompted',
  'gapIn',
  'gapSpaceGone',
  'filterUnknown',
  'statsOf',
  'digestHeading',
  'digestSpace',
  'noSpace',
  'gapDismissed',
  'gapClosed',
  'sourcesNone',
  'source',
  'syncing',
  'removed',
  'removeUsage',
  'siteOffer',
  'siteAdded',
  'siteRefused',
  'channelOffer',
  'postOffer',
  'channelAdded',
  'channelOutside',
  'channelUnknown',
  'sourceAdd',
  'sourceCancel',
  'sourceReading',
  'sourceCancelled',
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
  /** The same in another language, as far as it is translated. */
  in: (language: string) => Texts;
  languages: string[];
}

export function loadTexts(config: Config): Texts {
  const { texts, commands, adminCommands } = config.yaml('telegram.yaml', fileSchema, ['texts']);
  const ofTexts = new Translations(config, 'texts', 'telegram.yaml', 'texts');
  const ofCommands = new Translations(config, 'commands', 'telegram.yaml', 'commands');
  const textsIn = (language: string): Texts => ({
    commands: commands.map(({ command, description }) => ({
      command,
      description: ofCommands.translate(command, description, language),
    })),
    adminCommands,
    say: (name, values) => fill(ofTexts.translate(name, texts[name], language), values),
    in: textsIn,
    languages: ofCommands.languages,
  });
  return textsIn('en');
}
