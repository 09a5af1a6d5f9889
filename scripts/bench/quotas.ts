import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { applyChanges } from '../../src/knowledge/publish.js';
import { Bot } from '../../src/telegram/bot.js';
import { Members } from '../../test/fakes/telegram-members.js';
import { FakeTelegram, TOKEN } from '../../test/fakes/telegram.js';
import { printTable } from './report.js';
import { linesOf, Rig, seeded, type BenchAssistant, type Row } from './rig.js';

/** Twelve members ask at once in Telegram, with a model that allows 15 calls in a real minute. */
export function quotaBench(dataFolder: string): Promise<void> {
  return Rig.run(async (rig) => {
    const { gemini, settings } = await rig.world();
    const telegram = rig.own(await new FakeTelegram().listen());
    const assistant = await rig.assistant(
      { ...settings, telegramBotToken: TOKEN, telegramApiRoot: telegram.url },
      join(dataFolder, 'xquad-en', 'docs'),
    );
    rig.own(new Bot(assistant, TOKEN));
    gemini.take();
    gemini.limits = { callsPerMinute: 15 };
    const kinds: string[] = [];
    assistant.on('answered', ({ answer }) => kinds.push(answer.kind));
    const [members, started] = [new Members(telegram), Date.now()];
    const questions = linesOf(dataFolder, 'xquad-en').filter((_, at) => at % 50 === 0);
    questions.forEach(({ question }, at) => members.say(100 + at, question));
    while (telegram.sent.length < questions.length && Date.now() - started < 180_000) await sleep(100);
    const calls = gemini.calls.filter(({ task }) => task !== 'embed');
    const refused = calls.filter((call) => call.refused).length;
    const figures = {
      Questions: questions.length,
      Replies: telegram.sent.length,
      Written: kinds.filter((kind) => kind === 'generated').length,
      Quoted: kinds.filter((kind) => kind === 'extracted').length,
      'Chat calls served': calls.length - refused,
      Refused: refused,
      'Seconds to the last': Math.round((Date.now() - started) / 1000),
    };
    printTable([Object.keys(figures), Object.values(figures).map(String)]);
  });
}

/** Ranks aws-docs with a part of its vectors. Documents lose theirs in a seeded order, as if not yet reached. */
export function partlyEmbeddedBench(dataFolder: string): Promise<void> {
  return Rig.run(async (rig) => {
    const { settings } = await rig.world();
    const assistant = await rig.assistant(
      { ...settings, redisEnabled: false },
      join(dataFolder, 'aws-docs', 'docs'),
    );
    const { corpus } = assistant.services.knowledge;
    const random = seeded(1);
    const texts = corpus.db
      .all<{ texts: string }>('SELECT json_group_array(text_hash) AS texts FROM passages GROUP BY document')
      .map((row) => ({ texts: JSON.parse(row.texts) as string[], order: random() }))
      .sort((a, b) => a.order - b.order)
      .flatMap((document) => document.texts);
    const rows = [['Embedded', 'hit@1', 'hit@5', 'MRR@10']];
    for (const percent of [100, 95, 50, 10, 0]) {
      await corpus.db.write(() => {
        const lost = JSON.stringify(texts.slice(Math.round((texts.length * percent) / 100)));
        corpus.db.run('DELETE FROM vectors WHERE text_hash IN (SELECT value FROM json_each(?))', lost);
        corpus.db.run('UPDATE corpus SET vectors_missing = -1');
        applyChanges(corpus, []);
      });
      // Opened anew, because an index keeps the vectors that it has loaded.
      const reader = await rig.assistant({ ...settings, redisEnabled: false });
      rows.push([`${percent}%`, ...(await rankingFigures(reader, linesOf(dataFolder, 'aws-docs')))]);
    }
    printTable(rows);
  });
}

async function rankingFigures(assistant: BenchAssistant, questions: Row[]): Promise<string[]> {
  const ranks: number[] = [];
  for (const { question, gold = [] } of questions) {
    const paths = new Set((await assistant.search(question, { k: 20 })).map(({ path }) => path));
    ranks.push([...paths].findIndex((path) => gold.includes(path)) + 1 || Infinity);
  }
  const scores = [
    (rank: number) => Number(rank === 1),
    (rank: number) => Number(rank <= 5),
    (rank: number) => (rank <= 10 ? 1 / rank : 0),
  ];
  return scores.map((score) => (ranks.reduce((sum, rank) => sum + score(rank), 0) / ranks.length).toFixed(3));
}
