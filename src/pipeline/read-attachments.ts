import type { Trace } from '../cache/trace.js';
import { ModelError, type FailureKind } from '../models/failure.js';
import { KeyedQueue } from '../platform/concurrency/keyed-queue.js';
import { ownTurn } from '../platform/concurrency/own-turn.js';
import { decodeText } from '../text/decode.js';
import { tidy } from '../text/fold.js';
import { MASK } from '../text/secrets.js';
import type { AnswerContext } from './context.js';
import { inPortions } from './question/attachment-room.js';
import { checkAttachments, sizeOf, type Attachment, type GivenAttachment } from './question/attachments.js';
import { excerpt } from './question/excerpt.js';
import { readMedia } from './stages/media.js';

/** What all attachments together may add to a question. Every later call pays for it, and more would blur the search. */
const ATTACHED_CHARACTERS = 4000;
/** A file is cut to this before it is masked. Masking shortens it, so this is more than will be used. */
const MASKED_CHARACTERS = 3 * ATTACHED_CHARACTERS;
/** A terminal's codes for colours, titles and links. Node's own pattern for them is quadratic. */
// eslint-disable-next-line no-control-regex
const TERMINAL_CODE = /(?:\x1b\[|\x9b)[0-?]*[ -/]*[@-~]|\x1b\][^\n\x1b]*\x1b\\|\x1b[ -/]*[0-~]/g;

/** Each file is read in a turn of the event loop of its own, so that an album holds up nobody. */
const turns = new KeyedQueue<'files'>();

export interface Attached {
  /** The words of voice notes, which are the member's own. */
  spoken: string;
  /** The text of pictures and files, each in a code fence, as if it had been pasted. */
  pasted: string;
  /** The kinds of those that were not read. */
  unread: Attachment['kind'][];
  /** Why no model read one. */
  failure?: FailureKind;
  /** Some text was too long, and only an excerpt is here. */
  cut: boolean;
  masked: boolean;
}

type Services = Pick<AnswerContext, 'cache' | 'models' | 'prompts' | 'reader'>;
type Reading = { kind: Attachment['kind']; text: string; cut?: boolean; failure?: FailureKind };

/** The masked text of a question's attachments. Throws AttachmentRefused, and no fault of a model. */
export async function readAttachments(
  services: Services,
  attachments: readonly GivenAttachment[],
  trace: Trace,
): Promise<Attached> {
  checkAttachments(attachments.map((given) => ({ ...given, size: sizeOf(given) })));
  const readings: Reading[] = [];
  for (const portion of inPortions(attachments)) {
    readings.push(
      ...(await Promise.all(portion.map((given) => fetchAndRead(services, given, trace)))).flat(),
    );
  }
  const legible = readings.filter(({ text }) => text);
  const room = equalShare(legible.map(({ text }) => text.length));
  const texts = (spoken: boolean) => [
    ...new Set(
      legible.filter(({ kind }) => (kind === 'voice') === spoken).map(({ text }) => excerpt(text, room)),
    ),
  ];
  return {
    spoken: texts(true).join(' '),
    pasted: texts(false).map(fenced).join('\n\n'),
    unread: [...new Set(readings.filter(({ text }) => !text).map(({ kind }) => kind))],
    failure: readings.find(({ failure }) => failure)?.failure,
    cut: legible.some(({ text, cut }) => cut || text.length > room),
    masked: legible.some(({ text }) => text.includes(MASK)),
  };
}

/** Empty for one that cannot be had. */
async function fetchAndRead(services: Services, given: GivenAttachment, trace: Trace): Promise<Reading[]> {
  const bytes = 'bytes' in given ? given.bytes : await given.fetch();
  if (!bytes) return [];
  const { kind, mimeType, name, seconds } = given;
  checkAttachments([{ kind, size: bytes.length }]);
  return [await read(services, { kind, mimeType, name, seconds, bytes }, trace)];
}

async function readFile({ reader }: Services, file: Attachment): Promise<Reading> {
  await turns.run('files', ownTurn);
  const whole = tidy(textIn(file));
  const text = excerpt(whole, MASKED_CHARACTERS, (parts) => reader.maskParts(whole, parts));
  return { kind: 'text', text, cut: whole.length > MASKED_CHARACTERS };
}

async function read(services: Services, attachment: Attachment, trace: Trace): Promise<Reading> {
  const { kind } = attachment;
  if (kind === 'text') return readFile(services, attachment);
  const mask = (text: string) => services.reader.mask(tidy(text));
  const prompt = { ...services.prompts[kind].with([]), user: 'Write out the attachment.' };
  try {
    return { kind, text: await readMedia(services, attachment, prompt, trace, { mask }) };
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
    trace.note(error.message);
    return { kind, text: '', failure: error.kind };
  }
}

/** Without a terminal's colour codes. Empty for binary data. */
function textIn({ bytes, mimeType }: Attachment): string {
  try {
    return decodeText(bytes, /charset="?([\w-]+)/i.exec(mimeType)?.[1]).replace(TERMINAL_CODE, '');
  } catch {
    return '';
  }
}

/** The most that each text may keep, when short ones leave their room to the others. */
function equalShare(lengths: number[]): number {
  let left = ATTACHED_CHARACTERS;
  for (const [at, length] of lengths.sort((a, b) => a - b).entries()) {
    const share = Math.floor(left / (lengths.length - at));
    if (length > share) return share;
    left -= length;
  }
  return ATTACHED_CHARACTERS;
}

/** The fence is longer than any inside the text, so the text cannot close it and pass for the member's own words. */
function fenced(text: string): string {
  const fence = '`'.repeat(Math.max(2, ...(text.match(/`+/g) ?? []).map((run) => run.length)) + 1);
  return `${fence}\n${text}\n${fence}`;
}
