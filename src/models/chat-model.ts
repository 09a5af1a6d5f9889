import { z } from 'zod';
import type { ChatAdapter, ChatRequest, Media } from './adapter.js';
import { ModelError } from './failure.js';
import { estimateMediaTokens, type MediaReader, type ReadOptions } from './media/media.js';
import { LONGEST_SILENCE } from './queue/silence.js';
import { readDecision } from './replies/decision.js';
import { ReasoningFilter, withoutReasoning } from './replies/reasoning.js';
import { ModelService, type CallOptions, type Meter, type ServiceContext } from './service.js';

export interface Prompt {
  system: string;
  user: string;
}

interface DecideOptions<T> {
  /** What the schema cannot say. A reply that fails it is malformed. */
  accept?: (reply: T) => boolean;
  /** For a call that the answer can do without: half the deadline. */
  optional?: boolean;
}

const IN_OWN_WORDS = 'Put it in your own words, and copy no long stretch of the data.';

export class ChatModel extends ModelService implements MediaReader {
  readonly #adapter: ChatAdapter;
  readonly #reasoning: ReasoningFilter;

  constructor(adapter: ChatAdapter, context: ServiceContext) {
    super(adapter, context);
    this.#adapter = adapter;
    this.#reasoning = new ReasoningFilter(adapter.marksReasoning ?? false);
  }

  /** Free text, without the model's reasoning. `onText` gets it as it grows. */
  write(prompt: Prompt, meter: Meter, onText?: (text: string) => void): Promise<string> {
    return this.#complete({ ...prompt, onText }, { meter, deadline: LONGEST_SILENCE });
  }

  reads(mimeType: string): boolean {
    return this.#adapter.mediaTypes?.test(mimeType) ?? false;
  }

  /** Free text about a picture, a recording or a PDF. */
  read(prompt: Prompt, media: Media, meter: Meter, options: ReadOptions = {}): Promise<string> {
    const estimatedTokens = estimateMediaTokens(media);
    return this.#complete({ ...prompt, media }, { ...options, meter, deadline: 2, estimatedTokens });
  }

  /** Structured output. A reply in another form is taken when its meaning is plain. */
  async decide<T>(
    prompt: Prompt,
    shape: z.ZodType<T>,
    meter: Meter,
    options: DecideOptions<T> = {},
  ): Promise<T> {
    const schema: Record<string, unknown> = z.toJSONSchema(shape, { target: 'openapi-3.0' });
    const text = await this.#complete(
      { ...prompt, schema },
      {
        meter,
        deadline: options.optional ? 0.5 : 1,
        optional: options.optional,
      },
    );
    const reply = await readDecision(text, schema, (value) => {
      const { data } = shape.safeParse(value);
      return data !== undefined && (options.accept?.(data) ?? true) ? data : undefined;
    });
    if (reply !== undefined) return reply;
    const malformed = new ModelError('malformed');
    this.report(malformed);
    throw malformed;
  }

  /** A reply that was withheld for copying its source is asked for once more, in other words. */
  async #complete(request: ChatRequest, options: CallOptions): Promise<string> {
    try {
      return await this.#send(request, options);
    } catch (error) {
      if (!(error instanceof ModelError) || error.kind !== 'recitation') throw error;
      return this.#send({ ...request, system: `${request.system}\n${IN_OWN_WORDS}` }, options);
    }
  }

  #send({ onText, ...request }: ChatRequest, options: CallOptions): Promise<string> {
    return this.call(async (signal, heard) => {
      let shown = '';
      const show = (text: string) => {
        if (text && text !== shown) onText?.((shown = text));
      };
      const onDraft = (soFar: string) => show(this.#reasoning.draft(soFar, request.user));
      const listeners = { onText: onText && onDraft, onProgress: heard };
      const reply = await this.#adapter.complete({ ...request, ...listeners }, signal);
      heard();
      // A picture may itself show reasoning tags, so the filter must not learn the model's habits from its text.
      const value = request.media
        ? withoutReasoning(reply.value, request.user).text
        : this.#reasoning.whole(reply.value, request.user, !request.schema);
      if (!value.trim()) throw new ModelError('empty', { tokens: reply.tokens });
      show(value);
      return { ...reply, value };
    }, options);
  }
}
