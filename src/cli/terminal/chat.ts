import { randomUUID } from 'node:crypto';
import { createInterface } from 'node:readline';
import { describeStats } from '../../accounting/describe.js';
import type { Assistant } from '../../assistant.js';
import type { Tags } from '../../knowledge/passage.js';
import { sees } from '../../knowledge/scope.js';
import { describeAnswer } from '../../pipeline/answer/describe.js';
import { QuestionRefused } from '../../pipeline/question/reader.js';
import { commandLine } from '../../platform/command-line.js';
import { print } from '../session.js';

const HELP = `Type a question and press Enter.
/reset  forgets the conversation
/stats  shows how often an answer was reused
/help   shows this
exit    leaves, and so does Ctrl-D`;

/** For the built-in manual. */
export const SUGGESTED_QUESTIONS = [
  'How do I get started?',
  'How much does it cost?',
  'Can it read my website?',
];

export function warnIfEmpty(assistant: Assistant): void {
  if (assistant.status().passages === 0) {
    assistant.log.warn(`The knowledge base is empty. Run \`${commandLine('ingest')} <folder or URL>\`.`);
  }
}

/** Reads questions until the input ends or the signal aborts. */
export async function converse(
  assistant: Assistant,
  signal: AbortSignal,
  { chat = randomUUID(), tag, space }: { chat?: string; tag?: Tags; space?: string[] } = {},
): Promise<void> {
  const spaces = assistant.spaces.known(space);
  warnIfEmpty(assistant);
  const format = process.stdout.isTTY ? (await import('./format.js')).formatMarkdown : (text: string) => text;
  const interactive = process.stdin.isTTY;
  const input = createInterface({
    input: process.stdin,
    output: interactive ? process.stdout : undefined,
    signal,
  });
  let open = true;
  input.on('close', () => (open = false));
  if (interactive) print(`Ask a question, or type /help.${suggestions(assistant, spaces)}\n`);
  input.prompt();
  for await (const line of input) {
    const typed = line.trim();
    if (/^\/?(exit|quit)$/i.test(typed) || signal.aborted) break;
    if (/^(\/?help|\?)$/i.test(typed)) print(`${HELP}${suggestions(assistant, spaces)}\n`);
    else if (typed === '/reset') await assistant.resetConversation(chat);
    else if (typed === '/stats') print(describeStats(await assistant.stats({ space }), true));
    else if (typed) {
      try {
        const { answer } = await assistant.answer(typed, { chat, clarify: true, tags: tag, space });
        print(`${describeAnswer({ ...answer, text: format(answer.text) })}\n`);
      } catch (error) {
        if (!(error instanceof QuestionRefused)) throw error;
        print(error.message);
      }
    }
    if (open) input.prompt();
  }
  input.close();
}

function suggestions(assistant: Assistant, spaces: string[]): string {
  const questions = assistant.sources().some(({ kind }) => kind === 'manual')
    ? SUGGESTED_QUESTIONS
    : assistant
        .curatedAnswers()
        .filter((taught) => sees({ spaces }, taught.spaces))
        .slice(0, SUGGESTED_QUESTIONS.length)
        .map(({ question }) => question);
  return questions.length > 0
    ? `\n\nYou could ask:${questions.map((question) => `\n  ${question}`).join('')}`
    : '';
}
