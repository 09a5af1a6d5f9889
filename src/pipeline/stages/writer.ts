import type { Trace } from '../../cache/trace.js';
import { ignoreModelError } from '../../models/failure.js';
import { addressFilter, holdsOwnAddress, withoutOpenCode } from '../../text/addresses.js';
import type { Written } from '../answer/answer.js';
import type { SupportCheck } from '../answer/check.js';
import { cite } from '../answer/citations.js';
import { datesNamed, questionBehind, quotationTest, trustedText } from '../answer/messages.js';
import { MISSING, passageQuoted, readReply, type DraftListener } from '../answer/reply.js';
import { toEvidence, type Block, type Evidence, type Prompting, type Reminders } from '../prompts.js';
import type { Question } from '../question/reader.js';
import type { Today } from '../time/calendar.js';

/** `text` has its citations as marks. Null: the evidence holds no answer. */
export type Generated = Pick<Written, 'text' | 'unsupported' | 'personal' | 'asksBack'> | null;

/** What a member first asked, and each answer with their reply to it. */
export interface Troubleshooting {
  asked: string;
  rounds: { suggested: string; tried: string }[];
}

export interface WriterContext extends Prompting<'generate'> {
  check: SupportCheck;
  /** BOT_ABOUT, which vouches for its own numbers and links. */
  about?: string;
  /** How the asker wants the answer: "shorter", "in Spanish". */
  style?: string;
  /** The writer is not offered to ask back. */
  direct?: boolean;
  /** With it, the answer is personal. */
  troubleshooting?: Troubleshooting;
  onDraft?: DraftListener;
}

/** Asks once more if the reply cites nothing, and once more if it holds numbers or code of its own. */
export async function write(
  context: WriterContext & { today: Today | undefined },
  question: Question,
  evidence: readonly Evidence[],
  trace: Trace,
): Promise<Generated> {
  const { model, prompts, check, about = '', style, today, troubleshooting, onDraft } = context;
  const { asked = [], rounds = [] } = troubleshooting ?? {};
  const own = [question.text, asked, rounds.map(({ tried }) => tried)].flat().join('\n');
  // A file's name stays out: in an answer, "notes.md" would be taken for a site.
  const vouched = [about, ...evidence.map(trustedText).map((text) => text.slice(text.indexOf('\n')))].join(
    '\n',
  );
  const filter = addressFilter(vouched, own);
  const known = [about, today?.text, own, ...evidence.map(trustedText)].join('\n');
  const unsupportedIn = (text: string) => check(text, [known, ...datesNamed(text, evidence)].join('\n'));
  const quotesMember = quotationTest(evidence, known);
  const read = (raw: string) => readReply(raw, evidence, own);
  const draftOf = (soFar: string) => {
    // The last word is held back: half an address cannot be judged.
    const reply = read(withoutOpenCode(soFar.replace(/(?<![!-~])[!-~]*$/, '')));
    if (reply.kind === 'declined' || reply.kind === 'asks-back' || quotesMember(reply.text)) return undefined;
    const passages = evidence.map(({ passage }) => passage);
    return cite(filter(reply.text.replaceAll(MISSING, '…')), passages).text;
  };
  const onText = onDraft && ((soFar: string) => onDraft(() => draftOf(soFar)));
  const blocks: Block[] = [
    ...evidence.map(({ text }, at): Block => [`S${at + 1}`, text]),
    ...blocksOf(troubleshooting),
    ['question', question.text],
  ];
  const reminders: (keyof Reminders)[] = evidence.some(({ cut }) => cut) ? ['cut'] : [];
  const remind = (name: keyof Reminders, data?: string) => {
    reminders.push(name);
    if (data) blocks.push([name, data]);
  };
  if (evidence.some(({ passage }) => passage.postedAt)) remind('dated');
  if (today) remind('today', today.text);
  if (troubleshooting) remind('nextStep');
  const mayAskBack = !context.direct && !style;
  if (mayAskBack) remind('askBack');
  if (style) remind('style', style);
  const attempt = async () =>
    read(await model.write(prompts.generate.with(blocks, reminders), trace, onText));
  const textOf = (reply: ReturnType<typeof read>) => {
    if (reply.kind !== 'uncited') return reply.kind === 'cited' ? reply.text : undefined;
    const quoted = passageQuoted(reply.text, evidence, own);
    return quoted === undefined
      ? undefined
      : `${reply.text}${reply.text.endsWith('```') ? '\n' : ' '}[^S${quoted}]`;
  };

  let reply = await attempt();
  if (reply.kind === 'uncited') {
    remind('uncited');
    reply = await attempt();
  }
  const asksBack = reply.kind === 'asks-back' && mayAskBack;
  let text = reply.kind === 'asks-back' && asksBack ? reply.text : textOf(reply);
  if (text === undefined) return null;

  // A question states nothing, so it needs no support.
  let unsupported = asksBack || quotesMember(text) ? [] : unsupportedIn(text);
  if (unsupported.length > 0) {
    trace.note(`Asked again, because the evidence lacks: ${unsupported.join(', ')}.`);
    remind('unsupported', unsupported.join('\n'));
    const again = await attempt().catch(ignoreModelError);
    if (again?.kind === 'declined') return null;
    text = (again && textOf(again)) ?? text;
    unsupported = unsupportedIn(text);
  }
  if (quotesMember(text)) {
    trace.note("Asked again without the members' questions, because the reply quoted one.");
    return write(context, question, evidence.map(withoutQuestion), trace);
  }
  const generated: NonNullable<Generated> = { text: filter(text), ...(asksBack && { asksBack }) };
  if (holdsOwnAddress(generated.text, vouched, own)) {
    trace.note("Not cached, because it holds the asker's own address.");
    generated.personal = true;
  }
  if (unsupported.length === 0) return generated;
  trace.degrade('Not cached, because it is not wholly supported.');
  return { ...generated, unsupported };
}

function blocksOf(troubleshooting: Troubleshooting | undefined): Block[] {
  if (!troubleshooting) return [];
  const rounds = troubleshooting.rounds.flatMap(({ suggested, tried }): Block[] => [
    ['suggested', suggested],
    ['tried', tried],
  ]);
  return [['asked', troubleshooting.asked], ...rounds.filter(([, text]) => text)];
}

function withoutQuestion(evidence: Evidence): Evidence {
  const { passage } = evidence;
  return questionBehind(passage) ? toEvidence({ ...passage, title: '', heading: '' }) : evidence;
}
