import { join } from 'node:path';
import { supportCheck } from '../../src/pipeline/answer/check.js';
import { Config } from '../../src/platform/config.js';
import { lexiconSchema } from '../../src/text/lexicon.js';
import { blocksOf } from '../../test/fakes/word-model.js';
import { percent, printTable } from './report.js';
import { linesOf, Rig, type Row } from './rig.js';

interface RatedReply {
  question: string;
  passages: string[];
  reply: string;
  faithfulness: number;
}

/** Real models' replies, with people's ratings of their faithfulness, through the check of numbers and code. */
export function checkBench(dataFolder: string): Promise<void> {
  const check = supportCheck(new Config(undefined).yaml('lexicon.yaml', lexiconSchema));
  const replies = linesOf<RatedReply>(dataFolder, 'mtrag-replies', 'replies.jsonl');
  const row = (name: string, some: RatedReply[]) => {
    const flagged = some.filter(
      ({ reply, question, passages }) => check(reply, [question, ...passages].join('\n')).length > 0,
    );
    return [name, some.length, `${flagged.length} (${percent(flagged.length, some.length)})`];
  };
  printTable([
    ['Replies', 'Count', 'Flagged'],
    row(
      'Rated 4',
      replies.filter(({ faithfulness }) => faithfulness === 4),
    ),
    row(
      'Rated 1 or 2, with a number',
      replies.filter(
        ({ faithfulness, reply }) => faithfulness <= 2 && /\d/.test(reply.replace(/^\s*\d+\./gm, '')),
      ),
    ),
  ]);
  return Promise.resolve();
}

/** Runs of three words, which survive the ways in which a reader and a chunker reformat a text. */
function shinglesOf(text: string): string[] {
  const words = text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  return words.slice(0, Math.max(1, words.length - 2)).map((_, at) => words.slice(at, at + 3).join(' '));
}

const shareIn = (wanted: string[], text: string) => {
  const held = new Set(shinglesOf(text));
  return wanted.filter((shingle) => held.has(shingle)).length / wanted.length;
};

/**
 * The gold answer is the validator: it passes a passage that holds a part of it. An answer is whole when nine tenths
 * of its runs of three words reach the writer.
 */
export function wholeBench(dataFolder: string): Promise<void> {
  return Rig.run(async (rig) => {
    const rows = linesOf<Row & { answers: string[] }>(dataFolder, 'techqa');
    const { gemini, settings } = await rig.world();
    const assistant = await rig.assistant(
      { ...settings, matchEnabled: false },
      join(dataFolder, 'techqa/docs'),
    );
    const totals = { answerable: 0, whole: 0, calls: 0, tokens: 0 };
    for (const { question, answers, gold } of rows) {
      const wanted = answers[0] ? shinglesOf(answers[0]) : [];
      gemini.script = ({ task, texts }) => {
        if (task !== 'validate') return undefined;
        const passages = blocksOf(texts[0]!).filter(({ label }) => label.startsWith('passage'));
        const scores = passages.map(({ text }, at) => {
          const share = gold!.some((path) => text.includes(path)) ? shareIn(wanted, text) : 0;
          return { id: at + 1, score: share >= 0.1 ? Math.round(5 + 5 * share) : 0 };
        });
        return JSON.stringify({ scores });
      };
      gemini.take();
      await assistant.answer(question, { asker: false });
      const calls = gemini.calls.filter(({ task }) => task !== 'embed');
      totals.calls += calls.length;
      totals.tokens += calls.reduce((sum, { tokens }) => sum + tokens!.input, 0);
      if (wanted.length === 0) continue;
      totals.answerable++;
      const shown = blocksOf(calls.findLast(({ task }) => task === 'generate')?.texts[0] ?? '').filter(
        ({ label }) => /^S\d/.test(label),
      );
      if (shareIn(wanted, shown.map(({ text }) => text.replace(/^.*\n.*\n/, '')).join('\n')) >= 0.9) {
        totals.whole++;
      }
    }
    printTable([
      ['techqa, gold answers as validator', 'Whole answers', 'Chat calls', 'Request tokens'],
      [
        `${rows.length} cold questions`,
        `${totals.whole} of ${totals.answerable} (${percent(totals.whole, totals.answerable)})`,
        (totals.calls / rows.length).toFixed(2),
        (totals.tokens / rows.length).toFixed(0),
      ],
    ]);
  });
}
