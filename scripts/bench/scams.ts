import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  judgeReply,
  LABELLED_REPLIES,
  raisesAlarm,
  SAFETY_PAGE,
  type GroupReply,
} from '../../test/community/scams/group-replies.js';
import { mean, printTable, timed } from './report.js';
import { linesOf, Rig } from './rig.js';

/** Takes each text for a reply to a question in a group. Those of the data sets come from a stranger. */
export function scamsBench(dataFolder: string): Promise<void> {
  return Rig.run(async (rig) => {
    const docs = rig.folder();
    writeFileSync(join(docs, 'safety.md'), SAFETY_PAGE);
    const assistant = await rig.assistant({}, docs);
    const sets: Record<string, GroupReply[]> = {
      'ubuntu-irc': linesOf(dataFolder, 'ubuntu-irc').map(({ question }) => ({ text: question })),
      'mtrag replies': linesOf<{ reply: string }>(dataFolder, 'mtrag-replies', 'replies.jsonl').map(
        ({ reply }) => ({ text: reply }),
      ),
      'Honest replies': LABELLED_REPLIES.filter(({ honest }) => honest),
      'False helpers': LABELLED_REPLIES.filter(({ honest }) => !honest),
    };
    const table: (string | number)[][] = [
      ['Set', 'Messages', 'Taken for a false helper', 'Taken for a secret', 'Mean, ms'],
    ];
    for (const [name, replies] of Object.entries(sets)) {
      let [alarms, secrets] = [0, 0];
      const times: number[] = [];
      for (const reply of replies) {
        times.push(
          await timed(async () => {
            if (raisesAlarm(await judgeReply(assistant, reply))) alarms++;
            if (assistant.postedSecretsIn(reply.text, {}).length > 0) secrets++;
          }),
        );
      }
      table.push([name, replies.length, alarms, secrets, mean(times).toFixed(1)]);
    }
    printTable(table);
  });
}
