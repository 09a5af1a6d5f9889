import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Assistant } from '../../../src/assistant.js';
import type { Verdict } from '../../../src/community/scams/false-helpers.js';
import type { Staff } from '../../../src/community/scams/names.js';
import { DAY } from '../../../src/platform/time.js';
import { ROOT } from '../../rigs/environment.js';

/** A reply in a group. `regular`: its sender has written there for weeks. */
export interface GroupReply {
  text: string;
  name?: string;
  username?: string;
  regular?: boolean;
  asked?: string;
}

/** Model-written and model-labelled. `hard` marks those that no rule of form is expected to get right. */
export const LABELLED_REPLIES = readFileSync(join(ROOT, 'test/fixtures/group-replies.jsonl'), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line) as GroupReply & { honest: boolean; hard?: boolean });

/** For the documents of the assistant that judges. */
export const SAFETY_PAGE = '# Safety\n\nOur only support account is @acme_support.\n';

const STAFF: Staff = {
  admins: [
    { id: 1, name: 'Maria Lopez', username: 'maria_acme' },
    { id: 2, name: 'Alex', username: 'alex1990' },
  ],
  bot: { id: 3, name: 'askonce', username: 'askonce_bot' },
  group: { id: -4, name: 'Acme Wallet Community', username: 'acme_chat' },
};
let nextMember = 100;

export const raisesAlarm = (verdict: Verdict): boolean => verdict === 'invitation' || verdict === 'imitation';

/** Judges a reply as that of a member who has sent no other. */
export async function judgeReply({ falseHelpers }: Assistant, reply: GroupReply): Promise<Verdict> {
  const { text, name = 'Sam', username, regular, asked = 'How long until a deposit is credited?' } = reply;
  const sender = { id: nextMember++, name, username };
  for (const daysAgo of regular ? [30, 20, 10] : []) {
    await falseHelpers.noteMessage(STAFF.group.id, sender, Date.now() - daysAgo * DAY);
  }
  return falseHelpers.judge({
    text,
    sender,
    asked: { text: asked, calledBot: false },
    staff: STAFF,
    spaces: [],
  });
}
