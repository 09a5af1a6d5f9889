import type { Violation } from './limits.js';

/** An error as the Gemini API sends it. */
export class Refusal extends Error {
  readonly body;
  constructor(code: number, status: string, message: string, details?: object[]) {
    super(message);
    this.body = { error: { code, status, message, details } };
  }
}

const detail = (type: string, fields: object) => ({
  '@type': `type.googleapis.com/google.rpc.${type}`,
  ...fields,
});
const reason = (name: string) => [detail('ErrorInfo', { reason: name })];
const exhausted = (message: string, details?: object[]) =>
  new Refusal(429, 'RESOURCE_EXHAUSTED', message, details);

export const invalid = (message: string, details?: object[]) =>
  new Refusal(400, 'INVALID_ARGUMENT', message, details);

export const notFound = (model: string, method: string) =>
  new Refusal(
    404,
    'NOT_FOUND',
    `models/${model} is not found for API version v1beta, or is not supported for ${method}.`,
  );

export const tooManyTexts = (most: number) =>
  invalid(`BatchEmbedContentsRequest.requests: at most ${most} requests can be in one batch`);

export const REFUSALS = {
  'bad-key': invalid('API key not valid. Please pass a valid API key.', reason('API_KEY_INVALID')),
  'bad-aq-key': new Refusal(
    401,
    'UNAUTHENTICATED',
    'Invalid credentials.',
    reason('ACCESS_TOKEN_TYPE_UNSUPPORTED'),
  ),
  'leaked-key': new Refusal(
    403,
    'PERMISSION_DENIED',
    'Your API key was reported as leaked. Please use another API key.',
  ),
  'no-credit': new Refusal(402, 'RESOURCE_EXHAUSTED', 'Your prepayment credits are depleted.'),
  'spending-cap': exhausted('Your project has exceeded its monthly spending cap.'),
  'no-access': new Refusal(403, 'PERMISSION_DENIED', 'The key lacks access.'),
  'bare-429': exhausted('Resource has been exhausted (e.g. check quota).'),
  'large-batch': invalid('Request payload size exceeds the limit.'),
  'bad-passage': invalid('Request contains an invalid argument.'),
  'small-context': invalid('The input token count exceeds the maximum number of tokens allowed.'),
  overloaded: new Refusal(503, 'UNAVAILABLE', 'This model is currently experiencing high demand.'),
};

const QUOTA_NAMES = {
  calls: { id: 'GenerateRequests', metric: 'generate_content_free_tier_requests' },
  texts: { id: 'EmbedContentRequests', metric: 'embed_content_free_tier_requests' },
  tokens: { id: 'EmbedContentInputTokens', metric: 'embed_content_free_tier_input_token_count' },
};

export function overQuota(model: string, exceeded: readonly Violation[]): Refusal {
  const violations = exceeded.map(({ unit, per, limit }) => ({
    quotaMetric: `generativelanguage.googleapis.com/${QUOTA_NAMES[unit].metric}`,
    quotaId: `${QUOTA_NAMES[unit].id}${per === 'day' ? 'PerDay' : 'PerMinute'}PerProjectPerModel-FreeTier`,
    quotaDimensions: { location: 'global', model },
    quotaValue: String(limit),
  }));
  const retryDelay = `${Math.max(...exceeded.map(({ retryMs }) => retryMs)) / 1000}s`;
  const lines = violations.map(
    ({ quotaMetric, quotaValue }) => `* Quota exceeded for metric: ${quotaMetric}, limit: ${quotaValue}`,
  );
  return exhausted(
    ['You exceeded your current quota, please check your plan and billing details.', ...lines].join('\n'),
    [
      detail('Help', { links: [{ description: 'Learn more about Gemini API quotas' }] }),
      detail('RetryInfo', { retryDelay }),
      detail('QuotaFailure', { violations }),
    ],
  );
}
