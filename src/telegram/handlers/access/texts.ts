import { z } from 'zod';
import { fill, type Config } from '../../../platform/config.js';

/** The keys of config/setup.yaml. */
const names = [
  'paired',
  'invited',
  'alreadyAdmin',
  'linkExpired',
  'linkVoid',
  'linkUnsure',
  'adminsOnly',
  'offerHere',
  'offerElsewhere',
  'groupIsAllowed',
  'groupIsSupport',
  'allowButton',
  'disallowButton',
  'supportButton',
  'supportTopicButton',
  'allowed',
  'disallowed',
  'stillOpen',
  'supportSet',
  'supportTopicSet',
  'supportCleared',
  'fixedBySetting',
  'isOpen',
  'isClosed',
  'membersMayWrite',
  'groups',
  'groupsNone',
  'support',
  'supportTopic',
  'supportNone',
  'howToChoose',
  'fromSetting',
  'addToGroupButton',
  'openButton',
  'closeButton',
  'removeButton',
  'clearSupportButton',
  'opened',
  'closed',
  'admins',
  'howToAddAdmin',
  'inviteButton',
  'invitation',
  'invitationMade',
  'adminAdded',
  'adminAlready',
  'adminRemoved',
  'lastAdmin',
  'notAPerson',
] as const;

export type SetupText = (typeof names)[number];
export type Say = (name: SetupText, values?: Record<string, string | number>) => string;

export function loadSetupTexts(config: Config): Say {
  const texts = config.yaml('setup.yaml', z.record(z.enum(names), z.string().min(1)));
  return (name, values) => fill(texts[name], values);
}
