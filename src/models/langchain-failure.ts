import { z } from 'zod';
import { messageOf } from '../platform/errors.js';
import { ModelError } from './failure.js';
import { failureOf, unreachable, withCodes } from './http-failure.js';

/** Servers say that a model is blind with a 400, a 404 or a 500, and none of these is an outage. */
const ABOUT_PICTURES = /image|vision|multi-?modal|content\W+must be a string/i;

/** A client that checks a request itself throws a plain error, which only its words tell from a broken connection. */
const A_SETTING = /temperature|\btop_?[pk]\b|max_?[a-z]{0,10}_?tokens|thinking|reasoning|response_format/i;
const A_REFUSAL = /not (supported|allowed|support)|unsupported|invalid|must|cannot|\bonly\b/i;

const httpError = z.union([
  z.object({
    status: z.number(),
    code: z.unknown().optional(),
    type: z.unknown().optional(),
    headers: z.instanceof(Headers).optional().catch(undefined),
  }),
  // Ollama's client.
  z.object({ status_code: z.number() }).transform(({ status_code }) => ({ status: status_code })),
]);

/** What a provider's LangChain client threw, as a failure of ours. */
export function toFailure(error: unknown): ModelError {
  // LangChain wraps some errors of the provider's client, such as that of a prompt that is too long.
  const given: { status: number; code?: unknown; type?: unknown; headers?: Headers } | undefined =
    httpError.safeParse(error).data ?? httpError.safeParse(error instanceof Error && error.cause).data;
  const message = messageOf(error)
    .replace(/^\d{3} |Troubleshooting URL: \S+\s*$/g, '')
    .trimEnd();
  if (given) {
    return failureOf({
      status: given.status,
      message: withCodes(message, given),
      retryAfter: given.headers?.get('retry-after'),
    });
  }
  return !(error instanceof SyntaxError) && A_SETTING.test(message) && A_REFUSAL.test(message)
    ? new ModelError('rejected', { code: 'its client refuses a setting', providerMessage: message })
    : unreachable(error);
}

export function pictureFailure(failure: ModelError): ModelError {
  const { kind, details } = failure;
  // The name of a model that is missing may itself hold the word "vision".
  const said = (details.providerMessage ?? '').split(/\s+/).filter((word) => !/[-:/]vision/i.test(word));
  const blind =
    ['rejected', 'retired-model', 'unavailable'].includes(kind) && ABOUT_PICTURES.test(said.join(' '));
  return blind ? new ModelError('unreadable', details) : failure;
}
