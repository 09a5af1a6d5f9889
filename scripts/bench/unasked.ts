import { join } from 'node:path';
import { percent, printTable } from './report.js';
import { linesOf, Rig } from './rig.js';

/** A support chat about something else as chatter, and the documents' own questions, in a group with /auto on. */
export function unaskedBench(dataFolder: string): Promise<void> {
  return Rig.run(async (rig) => {
    const { gemini, settings } = await rig.world();
    const assistant = await rig.assistant(settings, join(dataFolder, 'aws-docs/docs'));
    const table: (string | number)[][] = [
      ['Against aws-docs', 'Messages', 'Pass the local test', 'Get a reply', 'Chat calls a message'],
    ];
    for (const set of ['ubuntu-irc', 'aws-docs']) {
      const rows = linesOf(dataFolder, set);
      gemini.take();
      let [passed, replies] = [0, 0];
      for (const { question } of rows) {
        if (assistant.triage(question) !== 'on-topic') continue;
        passed++;
        if (await assistant.answerUnasked(question, { asker: 'member' })) replies++;
      }
      const calls = gemini.take().filter((task) => task !== 'embed').length;
      table.push([
        set,
        rows.length,
        percent(passed, rows.length),
        percent(replies, rows.length),
        (calls / rows.length).toFixed(2),
      ]);
    }
    printTable(table);
  });
}
