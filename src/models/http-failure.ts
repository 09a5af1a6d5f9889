import { messageOf } from '../platform/errors.js';
import { ModelError, type FailureKind, type Quota } from './failure.js';

/** A provider's error reply. */
export interface HttpFailure {
  status: number;
  /** The provider's message, with its code and details. */
  message: string;
  /** In seconds. */
  retryAfter?: string | null;
  /** Where the provider lists them apart from its message. */
  quotas?: Quota[];
}

/** The first that fits decides. Words count only with a status, because a message may quote the prompt. */
const BY_MESSAGE: [statuses: number[], words: RegExp, kind: FailureKind][] = [
  [[400, 401, 403], /reported as leaked/i, 'leaked-key'],
  [[400, 403], /API_KEY_(INVALID|EXPIRED)|API key (not valid|expired)/, 'bad-key'],
  [
    [400, 402, 403, 429],
    /spend(ing)?[ _](cap|limit)|billing.hard.limit|organization_usage_limit|specified (workspace )?API usage limit/i,
    'spending-cap',
  ],
  [
    [400, 429],
    /credits are depleted|insufficient_quota|credit[ _]balance|no credits remaining/i,
    'no-credit',
  ],
  [[400, 429], /limit: 0\b|location is not supported|free tier is not available/i, 'no-access'],
  [
    [400, 413, 422, 500],
    /context[ _](length|window|size)|prompt is too long|input token count.* exceeds/i,
    'small-context',
  ],
  // llama.cpp blames itself for a text that is too long.
  [[500], /too large to process/i, 'rejected'],
];

const BY_STATUS: Record<number, FailureKind> = {
  401: 'bad-key',
  402: 'no-credit',
  403: 'no-access',
  405: 'wrong-url',
  408: 'unavailable',
  429: 'rate-limit',
};

export function failureOf(failure: HttpFailure): ModelError {
  const { status, message } = failure;
  const quotas = status === 429 ? (failure.quotas ?? quotasIn(message)) : [];
  return new ModelError(kindOf(failure, quotas), {
    code: `HTTP ${status}`,
    retryAfterMs: Number.parseFloat(failure.retryAfter ?? '') * 1000 || undefined,
    quotas,
    providerMessage: message,
  });
}

/** OpenAI names some faults in `code` alone, and others in `type` alone. */
export function withCodes(message: string, { code, type }: { code?: unknown; type?: unknown }): string {
  const codes = [...new Set([code, type])].filter((one) => typeof one === 'string' && !message.includes(one));
  return codes.length > 0 ? `${message} (${codes.join(', ')})` : message;
}

/** A proxy's page or a web site's, where JSON was due. It may pass, so it counts as an outage. */
export const notTheApi = (): ModelError =>
  new ModelError('unavailable', { code: 'the reply did not come from an API: check the base URL' });

/** No reply at all. The innermost cause says why, such as a refused connection. */
export function unreachable(error: unknown): ModelError {
  if (error instanceof SyntaxError) return notTheApi();
  if (error instanceof Error && error.cause instanceof Error) return unreachable(error.cause);
  return new ModelError('unavailable', { providerMessage: messageOf(error) });
}

function kindOf({ status, message }: HttpFailure, quotas: readonly Quota[]): FailureKind {
  const told = BY_MESSAGE.find(([statuses, words]) => statuses.includes(status) && words.test(message));
  if (told) return told[2];
  // The delay does not tell the kind: a daily limit can come with one of seconds.
  if (quotas.some(({ per }) => per === 'day')) return 'daily-limit';
  if (status === 404) {
    const withoutPaths = message.replace(/(?<!\w)\/\S+/g, '');
    return /model|no endpoints found/i.test(withoutPaths) ? 'retired-model' : 'wrong-url';
  }
  return BY_STATUS[status] ?? (status >= 500 ? 'unavailable' : 'rejected');
}

/** As OpenAI and Groq word it: "on tokens per min (TPM): Limit 30000". */
function quotasIn(message: string): Quota[] {
  return [
    ...message.matchAll(/(requests|tokens|models)[ -]per[ -](min|day)(?:[^:]{0,12}: Limit (\d+))?/gi),
  ].map(([, unit, per, limit]) => ({
    unit: unit === 'tokens' ? 'tokens' : 'calls',
    per: per === 'day' ? 'day' : 'minute',
    limit: Number(limit) || undefined,
  }));
}
