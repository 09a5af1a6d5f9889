import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Relatedness } from '../../../src/community/incidents/relatedness.js';
import { findJson } from '../../../src/models/replies/find-json.js';
import { withoutReasoning } from '../../../src/models/replies/reasoning.js';
import { choicesIn } from '../../../src/pipeline/answer/ask-back.js';
import { readReply } from '../../../src/pipeline/answer/reply.js';
import { piecesOf } from '../../../src/pipeline/quoting/pieces.js';
import { datesIn } from '../../../src/pipeline/time/dates.js';
import { markdownSpans, toMarkdown } from '../../../src/telegram/sending/markdown.js';
import { splitSpans } from '../../../src/telegram/sending/spans.js';
import { addressFilter, holdsOwnAddress } from '../../../src/text/addresses.js';
import { terms } from '../../../src/text/analysis/terms.js';
import { judgeReply, SAFETY_PAGE } from '../../../test/community/scams/group-replies.js';
import type { Rig } from '../rig.js';
import type { Subject } from './measure.js';

/** What opens and never closes, and what each step looks for, many times over. */
const UNITS = [
  ...' \n\ta1я中-.,:!?*_~`\'"\\/([{<>$#@|=',
  ...['a ', 'A ', 'a\n', 'a. ', 'a-', 'a.', 'a/', 'a_', '*a ', '_a ', '`a` ', '> ', '- ', '- a\n', '|a'],
  ...['eyJa-', 'sk-', 'pwd:', 'token=a1b2c3d4e5f6g7 ', '-----BEGIN PRIVATE KEY-----', 'abandon ', '@abcd '],
  ...['https://a.com/b ', 'a@b.', '1.2.3.4 ', '[a](', '[S1] ', '[S1]\n', '(S1, ', '[1]', 'see S1 ', '<a '],
  ...['1 ', '1,', '1 + ', '2 * 3 = 6 ', '= 1 ', '5% of ', '$1 ', '\\(', '\\frac{', 'ASK_BACK: ', 'a or '],
  ...['a(', 'a.b(c); ', 'const a = ', 'a: ', '--a ', 'a | ', '{"a":', '<think>', '```\n'],
  ...['3 May ', 'until Friday ', '2026-', 'hi ', 'thanks, ', 'please ', 'not ', 'from a to ', 'dm me '],
];
const EVIDENCE = 'The plan costs $5 a month. Call `client.open()`, or see https://example.com/docs/{id}.';
const QUESTION = 'How much is the plan?';

/** Each function that reads a member's or a model's text whole. Loops around a linear pattern can be quadratic too. */
export async function steps(rig: Rig): Promise<Subject[]> {
  const docs = rig.folder();
  writeFileSync(join(docs, 'safety.md'), SAFETY_PAGE);
  const assistant = await rig.assistant({}, docs);
  const { reader, matcher, check, calendar, lexicon, knowledge } = assistant.services;
  const { forms } = reader;
  const scope = knowledge.spaces.scopeOf({});
  const relatedness = new Relatedness(lexicon, knowledge.keywords);
  const inCode = (language: string) => (text: string) =>
    check(`\`\`\`${language}\n${text}\n\`\`\``, EVIDENCE);
  const runs: Record<string, Subject['run']> = {
    'reading a question': (text) => [reader.question(text), terms(text)],
    'small talk': (text) => [forms.smallTalkIn(text), forms.isChatter(text), forms.isAboutBot(text)],
    'forms of a question': (text) => [forms.asks(text), forms.isPlainQuestion(text), forms.isComplete(text)],
    intents: (text) => [forms.certainIntent(text), forms.likelyIntent(text, true), forms.asksForHuman(text)],
    'follow-ups': (text) => [forms.pointsBack(text), forms.onlyPoints(text), forms.asksForStyle(text)],
    guards: (text) => [matcher.guards.against(text)(QUESTION), matcher.guards.covering(text)(QUESTION)],
    dates: (text) => [datesIn(text), calendar.todayFor(text, []), calendar.suggestLastDay(text)],
    incidents: (text) => relatedness.holds('Payments are down.', text, text, scope),
    'false helpers': (text) => judgeReply(assistant, { text }),
    'posted secrets': (text) => assistant.postedSecretsIn(text, {}),
    "a model's reasoning and JSON": (text) => (withoutReasoning(text, QUESTION), findJson(text)),
    citations: (text) => readReply(`It is $5 [S1].\n${text}`, [{ label: 'Plans', text: EVIDENCE }], QUESTION),
    'asking back': (text) => [readReply(`ASK_BACK: ${text}?`, [], QUESTION), choicesIn(text)],
    'numbers and sums': (text) => [check(text, EVIDENCE), check('It is 2 * 5 = 10.', text)],
    programs: inCode('js'),
    commands: inCode('sh'),
    settings: inCode('yaml'),
    queries: inCode('sql'),
    addresses: (text) => [addressFilter(EVIDENCE, text)(text), holdsOwnAddress(text, EVIDENCE, text)],
    quoting: (text) => piecesOf(text, 600),
    sending: (text) => [splitSpans(markdownSpans(text)), toMarkdown(text, [])],
  };
  const texts = UNITS.map((unit) => ({ start: 'a ', unit, end: 'z' }));
  return Object.entries(runs).map(([name, run]) => ({ name, texts, run }));
}
