import type { Call } from '../fakes/model-server.js';
import { blocksOf } from '../fakes/word-model.js';

export const STEPS = [
  'Unplug the printer and plug it in again.',
  'Take the cartridge out and clean its contacts.',
  'Install firmware 4 from the settings page.',
];
export const PRINTER = {
  'printer.md': `# Error E12\n\nThe printer shows error E12 when it cannot find its cartridge. ${STEPS.join(' ')}\n`,
  'paper.md': '# Error E40\n\nError E40 means a paper jam. Open the rear flap and pull the sheet out.\n',
};
export const E12 = 'Why does the printer show error E12?';

export const blocks = ({ texts }: Call, label: string) =>
  blocksOf(texts.join('\n'))
    .filter((block) => block.label === label)
    .map(({ text }) => text);

/** The label of the passage that holds the text, as a citation. */
export const cited = (call: Call, text: string) =>
  `${text} [${blocksOf(call.texts.join('\n')).find((block) => block.text.includes(text))?.label}]`;

/** A writer that begins with the first step alone, and a reader that knows the messages in `read`. */
export const stepByStep =
  (read: Record<string, object> = {}) =>
  (call: Call) => {
    if (call.task === 'follow-up') {
      const reply = read[blocks(call, 'message')[0]!];
      return reply && JSON.stringify(reply);
    }
    if (call.task !== 'generate' || !blocks(call, 'question')[0]!.includes('E12')) return undefined;
    return cited(call, STEPS[blocks(call, 'suggested').length]!);
  };
