import { ATTACHMENT_LIMITS, sizeOf, type GivenAttachment } from './attachments.js';

/**
 * The bytes of attachments that a process holds at once. On its way to a model each is copied many times over. Light
 * questions have a share of their own, so that a screenshot does not wait behind albums.
 */
const HEAVY_BYTES = ATTACHMENT_LIMITS.bytes.picture;
const LIGHT_BYTES = 4 * 2 ** 20;
const HEAVY_ABOVE_BYTES = 2 ** 20;

const bytesOf = (attachments: readonly GivenAttachment[]): number =>
  attachments.reduce((sum, attachment) => sum + sizeOf(attachment), 0);

/** A question's attachments in their order, in groups that each fit the room which the question was given. */
export function inPortions(attachments: readonly GivenAttachment[]): GivenAttachment[][] {
  const portions: GivenAttachment[][] = [];
  for (const attachment of attachments) {
    const last = portions.at(-1);
    if (last && bytesOf([...last, attachment]) <= HEAVY_BYTES) last.push(attachment);
    else portions.push([attachment]);
  }
  return portions;
}

/** Hands out bytes in the order in which they were asked for. */
class Share {
  readonly waiting: { bytes: number; enter: () => void }[] = [];
  #free: number;

  constructor(bytes: number) {
    this.#free = bytes;
  }

  take(bytes: number): Promise<void> {
    return new Promise((enter) => {
      this.waiting.push({ bytes, enter });
      this.#admit();
    });
  }

  giveBack(bytes: number): void {
    this.#free += bytes;
    this.#admit();
  }

  #admit(): void {
    while (this.waiting[0] && this.waiting[0].bytes <= this.#free) {
      const { bytes, enter } = this.waiting.shift()!;
      this.#free -= bytes;
      enter();
    }
  }
}

/** Bounds the memory that attachments take. A question waits here before it takes a place among the answers. */
export class AttachmentRoom {
  readonly #heavy = new Share(HEAVY_BYTES);
  readonly #light = new Share(LIGHT_BYTES);

  get waiting(): number {
    return this.#heavy.waiting.length + this.#light.waiting.length;
  }

  /** `work` reads the attachments `inPortions`, and may `leave` as soon as it has. */
  async run<T>(attachments: readonly GivenAttachment[], work: (leave: () => void) => Promise<T>): Promise<T> {
    if (attachments.length === 0) return work(() => {});
    let bytes = Math.min(bytesOf(attachments), HEAVY_BYTES);
    const share = bytes > HEAVY_ABOVE_BYTES ? this.#heavy : this.#light;
    await share.take(bytes);
    const leave = () => {
      share.giveBack(bytes);
      bytes = 0;
    };
    try {
      return await work(leave);
    } finally {
      leave();
    }
  }
}
