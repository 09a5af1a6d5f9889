import type { Erased } from '../assistant/erase.js';
import { commandLine } from '../platform/command-line.js';
import { counted } from '../text/plural.js';
import { printResult, withAssistant, type JsonFlag } from './session.js';

/** What an operator knows these kinds as. Any other is shown by its key in docs/storage.md. */
const NOUNS: Record<string, [one: string, many?: string]> = {
  'question-log': ['entry of the question log', 'entries of the question log'],
  'recent-matches': ['recent match', 'recent matches'],
  conversation: ['conversation'],
  answer: ['answer stored for its buttons', 'answers stored for their buttons'],
  gap: ['gap'],
  vote: ['vote'],
  unlink: ['pair marked as not the same', 'pairs marked as not the same'],
  ticket: ['open ticket, whose member was not told', 'open tickets, whose members were not told'],
  'ticket-state': ['copy of a ticket', 'copies of tickets'],
  curated: ['taught answer'],
  'curated-expiring': ['taught answer with a last day', 'taught answers with a last day'],
  transcripts: [
    'text that OCR read from a page that is gone',
    'texts that OCR read from pages that are gone',
  ],
};

const OUT_OF_REACH =
  "It cannot reach messages that were sent in Telegram, older backups, Redis's own snapshots, the program's log, or what a model's provider keeps.";

export function erase(flags: JsonFlag & { page?: string[]; question?: string[] }): Promise<void> {
  return withAssistant(async (assistant) => {
    const erased = await assistant.erase({ pages: flags.page, questions: flags.question });
    printResult(erased, flags, () => describe(erased, assistant.redisState !== 'off'));
    const undone = [...erased.faults, ...erased.stillThere.map(describeStillThere)];
    if (undone.length > 0) throw new Error(undone.join('\n'));
  });
}

function describe({ removed, trimmed, taught, similar, faults }: Erased, hasRedis: boolean): string {
  const list = (heading: string, lines: string[]) =>
    lines.length > 0 ? [[heading, ...lines].join('\n  ')] : [];
  const lines = [
    ...Object.entries(removed).map(([kind, count]) =>
      counted(count, ...(NOUNS[kind] ?? [`"${kind}" value`])),
    ),
    ...Object.entries(trimmed).map(([kind, count]) => `a part of ${counted(count, kind)}`),
  ];
  return [
    ...(lines.length > 0 ? list('Erased:', lines) : ['Nothing outside the cache held it.']),
    'The cached answers and remembered questions were all cleared, since they do not say what they were made from.',
    ...list(
      'These taught answers held it, and are no longer given. Teach them again in other words if you need them:',
      taught.map(({ question, answer, spaces }) =>
        `${question}${spaces ? ` (in ${spaces.join(', ')})` : ''}\n${answer}`.replaceAll('\n', '\n    '),
      ),
    ),
    ...list(
      'The question log has these too, which were left. Erase them by these names if you meant them:',
      similar,
    ),
    ...(hasRedis && faults.length === 0
      ? [
          'Other replicas are erasing their copies now. One that is stopped or cut off does so when it is back.',
        ]
      : []),
    OUT_OF_REACH,
  ].join('\n');
}

const describeStillThere = ({ source, path }: Erased['stillThere'][number]) =>
  `${path} is still in ${source}, so its text stays and the bot goes on answering from it. ` +
  `Delete or exclude it there and ingest that source, or for an upload run \`${commandLine('remove')}\`. Then erase it again.`;
