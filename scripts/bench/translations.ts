import { cpSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { mean, percent, printTable, timed } from './report.js';
import { linesOf, Rig, type BenchAssistant, type Row } from './rig.js';

const LANGUAGES = ['en', 'es', 'ru', 'zh', 'ar'];
/** As many as are put to the validator. */
const EVIDENCE = 12;

/** Asks each xquad set's questions of that set alone, and of a site that has all five sets as folders. */
export function translationsBench(dataFolder: string): Promise<void> {
  return Rig.run(async (rig) => {
    const docsOf = (language: string) => join(dataFolder, `xquad-${language}`, 'docs');
    const site = rig.folder();
    for (const language of LANGUAGES) cpSync(docsOf(language), join(site, language), { recursive: true });
    const [recognised, unrecognised] = [await rig.assistant({}, site), await rig.assistant({})];
    await unrecognised.ingest([site], { languages: 'none' });
    const table = [
      ['Questions', 'Documents', 'MRR@10', 'In another language', 'Right page quoted', 'Search, ms'],
    ];
    for (const language of LANGUAGES) {
      const questions = linesOf(dataFolder, `xquad-${language}`);
      const assistants = {
        'That language alone': await rig.assistant({}, docsOf(language)),
        'Five languages': recognised,
        'Five, not recognised': unrecognised,
      };
      for (const [name, assistant] of Object.entries(assistants)) {
        table.push([language, name, ...(await figures(assistant, questions, language))]);
      }
    }
    printTable(table);
  });
}

async function figures(assistant: BenchAssistant, questions: Row[], language: string): Promise<string[]> {
  const isOwn = (path: string) => ['.', language].includes(dirname(path));
  const [ranks, times, evidence]: [number[], number[], string[]] = [[], [], []];
  let quoted = 0;
  for (const { question, gold = [] } of questions) {
    const isRight = (path: string) => isOwn(path) && gold.includes(basename(path));
    let paths: string[] = [];
    times.push(
      await timed(
        async () => (paths = (await assistant.search(question, { k: 20 })).map(({ path }) => path)),
      ),
    );
    ranks.push([...new Set(paths)].slice(0, 10).findIndex(isRight) + 1);
    evidence.push(...paths.slice(0, EVIDENCE));
    if ((await assistant.answer(question)).answer.sources.some(({ path }) => isRight(path))) quoted++;
  }
  return [
    mean(ranks.map((rank) => rank && 1 / rank)).toFixed(3),
    percent(evidence.filter((path) => !isOwn(path)).length, evidence.length),
    percent(quoted, questions.length),
    mean(times).toFixed(1),
  ];
}
