import { join } from 'node:path';
import { datesIn } from '../../src/pipeline/time/dates.js';
import { DAY } from '../../src/platform/time.js';
import { blocksOf } from '../../test/fakes/word-model.js';
import { percent, printTable } from './report.js';
import { linesOf, Rig, seeded } from './rig.js';

const DATED_PASSAGES = 150;

/** Asks each question on two days running, and counts those that the writer is paid for again. */
export function dailyBench(dataFolder: string): Promise<void> {
  return Rig.run(async (rig) => {
    const { gemini, settings } = await rig.world();
    const assistant = await rig.assistant(
      { ...settings, matchEnabled: false, redisEnabled: false },
      join(dataFolder, 'aws-docs/docs'),
    );
    const holdsDate = (text: string) => datesIn(text).some(({ kind }) => kind === 'date');
    const random = seeded(1);
    const dated = assistant.services.knowledge.corpus.db
      .all<{ heading: string; text: string }>('SELECT heading, text FROM passages ORDER BY hash')
      .filter(({ heading, text }) => heading && holdsDate(text))
      .map(({ heading }) => ({ heading, order: random() }))
      .sort((a, b) => a.order - b.order);
    const own = linesOf(dataFolder, 'aws-docs').map(({ question }) => question);
    const sets = {
      "The set's questions": own,
      'The same, with "currently"': own.map((question) => `Currently, ${question}`),
      'The same, with "today"': own.map((question) => `Today, ${question}`),
      'Headings of passages that hold a date': [...new Set(dated.map(({ heading }) => heading))].slice(
        0,
        DATED_PASSAGES,
      ),
    };

    const realNow = Date.now;
    rig.own({ close: () => (Date.now = realNow) });
    const writerSaw = async (question: string) => {
      gemini.take();
      await assistant.answer(question, { asker: false });
      return blocksOf(gemini.calls.findLast(({ task }) => task === 'generate')?.texts[0] ?? '');
    };
    const rows = [];
    for (const [name, questions] of Object.entries(sets)) {
      let [withDate, daily] = [0, 0];
      Date.now = realNow;
      for (const question of questions) {
        const passages = (await writerSaw(question)).filter(({ label }) => /^S\d/.test(label));
        if (passages.some(({ text }) => holdsDate(text))) withDate++;
      }
      Date.now = () => realNow() + DAY;
      for (const question of questions) if ((await writerSaw(question)).length > 0) daily++;
      rows.push([name, questions.length, withDate, `${daily} (${percent(daily, questions.length)})`]);
    }
    printTable([['aws-docs', 'Questions', 'Evidence holds a date', 'Written again the next day'], ...rows]);
  });
}
