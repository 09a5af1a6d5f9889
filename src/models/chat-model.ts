import { z } from 'zod';
import { parseJson } from '../platform/json.js';
import type { ChatAdapter } from './adapter.js';
import { ModelError } from './failure.js';
import { ModelService, type Meter, type ServiceContext } from './service.js';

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

const jsonSchemas = new WeakMap<z.ZodType, Record<string, unknown>>();

export class ChatModel extends ModelService {
  readonly #adapter: ChatAdapter;

  constructor(adapter: ChatAdapter, context: ServiceContext) {
    super(adapter, context);
    this.#adapter = adapter;
  }

  /** Free text. With `onText`, it streams. */
  write(prompt: Prompt, meter: Meter, onText?: (text: string) => void): Promise<string> {
    return this.call(
      (signal, heard) =>
        this.#adapter.complete({ ...prompt, onText: onText && ((text) => (heard(), onText(text))) }, signal),
      { meter, deadline: onText ? 1 : 2 },
    );
  }

  /** Structured output. */
  async decide<T>(
    prompt: Prompt,
    shape: z.ZodType<T>,
    meter: Meter,
    options: DecideOptions<T> = {},
  ): Promise<T> {
    const schema = jsonSchemas.get(shape) ?? z.toJSONSchema(shape, { target: 'openapi-3.0' });
    jsonSchemas.set(shape, schema);
    const text = await this.call((signal) => this.#adapter.complete({ ...prompt, schema }, signal), {
      meter,
      deadline: options.optional ? 0.5 : 1,
    });
    // Models with no JSON mode wrap the object in a fence or a sentence.
    const reply = parseJson(shape, text.slice(text.indexOf('{'), text.lastIndexOf('}') + 1));
    if (reply !== undefined && (options.accept?.(reply) ?? true)) return reply;
    const malformed = new ModelError('malformed');
    this.report(malformed);
    throw malformed;
  }
}
