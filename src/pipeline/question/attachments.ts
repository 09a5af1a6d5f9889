import { UsageError } from '../../platform/errors.js';

/** What a member sends with a question, or in place of one. */
export interface Attachment {
  kind: 'picture' | 'voice' | 'text';
  mimeType: string;
  bytes: Uint8Array;
  name?: string;
  /** The length of a voice note, where the sender tells it. */
  seconds?: number;
}

/** One that is fetched only when its turn to be read has come. */
export interface RemoteAttachment extends Omit<Attachment, 'bytes'> {
  size?: number | undefined;
  /** Undefined when it cannot be had, and it is then left out. */
  fetch(): Promise<Uint8Array | undefined>;
}

export type GivenAttachment = Attachment | RemoteAttachment;

/** In bytes. One whose sender does not tell its size may be as large as its kind allows. */
export const sizeOf = (given: GivenAttachment): number =>
  'bytes' in given ? given.bytes.length : given.size || ATTACHMENT_LIMITS.bytes[given.kind];

const MB = 1024 * 1024;

export const ATTACHMENT_LIMITS = {
  /** Base64 adds a third, and Gemini takes requests of 20 MB. */
  bytes: { picture: 10 * MB, voice: 5 * MB, text: 1 * MB },
  seconds: 120,
  /** A full Telegram album. */
  count: 10,
} as const;

/** `limit` is in bytes for `too-large`, in seconds for `too-long`, and in attachments for `too-many`. */
export class AttachmentRefused extends UsageError {
  readonly reason: 'too-large' | 'too-long' | 'too-many';
  readonly limit: number;

  constructor(reason: AttachmentRefused['reason'], limit: number) {
    super(
      {
        'too-large': `The attachment is too large: the limit for its kind is ${limit / MB} MB.`,
        'too-long': `The voice note is too long: the limit is ${limit} seconds.`,
        'too-many': `There are too many attachments: the limit is ${limit} for one question.`,
      }[reason],
    );
    this.reason = reason;
    this.limit = limit;
  }
}

/** Throws AttachmentRefused. It needs only sizes, so a door can call it before it downloads anything. */
export function checkAttachments(
  attachments: readonly { kind: Attachment['kind']; size?: number; seconds?: number }[],
): void {
  const limits = ATTACHMENT_LIMITS;
  if (attachments.length > limits.count) throw new AttachmentRefused('too-many', limits.count);
  for (const { kind, size = 0, seconds = 0 } of attachments) {
    if (seconds > limits.seconds) throw new AttachmentRefused('too-long', limits.seconds);
    if (size > limits.bytes[kind]) throw new AttachmentRefused('too-large', limits.bytes[kind]);
  }
}

const KINDS: [Attachment['kind'], mimeType: RegExp, name: RegExp][] = [
  ['picture', /^image\/(png|jpe?g|webp|hei[cf])\b/i, /\.(png|jpe?g|jfif|webp|hei[cf])$/i],
  [
    'voice',
    /^audio\/(x-)?(ogg|opus|mpeg|mp3|mp4|m4a|wav|wave|flac)\b/i,
    /\.(og[ga]|opus|mp3|m4a|wav|flac)$/i,
  ],
  [
    'text',
    /^text\/(?!rtf)|^application\/(x-)?(json|ndjson|xml|yaml|toml|sh|shellscript|javascript|sql)\b/i,
    /\.(txt|text|log(\.[\d-]+)?|out|err|trace|crash|md|jsonl?|ya?ml|toml|ini|cfg|conf|env|properties|xml|[ct]sv|diff|patch|sql|sh|ps1|bat|py|[cm]?[jt]sx?|java|kt|go|rs|rb|php|cs|c|h|cpp|swift)$|^(Dockerfile|Makefile|syslog|dmesg)$/i,
  ],
];

/** Undefined for a file that cannot be part of a question. The name goes first, since senders guess at types. */
export function attachmentKindOf(name = '', mimeType = ''): Attachment['kind'] | undefined {
  return (KINDS.find((kind) => kind[2].test(name)) ?? KINDS.find((kind) => kind[1].test(mimeType)))?.[0];
}
