import type { Tokens } from './adapter.js';

/** What went wrong and what the operator can do, by kind. */
const FAILURES = {
  'no-key': 'There is no GEMINI_API_KEY, so answers are quotations. Set it to get written answers.',
  'bad-key': 'The API key was refused. Check the key in the settings.',
  'no-access': 'The API key has no access to this model, or the service is not offered in this region.',
  'retired-model': 'The model does not exist or has been retired. Set a current model id.',
  'no-credit': "The account's credit is spent. Top it up with the provider.",
  'daily-limit': "The model's daily quota is used up. Wait for its reset, or raise the quota.",
  'rate-limit': "The model's per-minute limit was reached.",
  budget: 'DAILY_BUDGET_USD is spent. Model calls resume at midnight UTC.',
  unavailable: 'The model cannot be reached or is overloaded.',
  timeout: 'The model did not answer in time. If it is only slow, raise MODEL_TIMEOUT_MS.',
  rejected: 'The model rejected the request as invalid.',
  blocked: "The model's safety filter blocked the prompt or the reply.",
  empty: 'The model sent an empty reply.',
  'cut-off': "The model's reply was cut off before its end.",
  malformed: "The model's reply did not have the form that was asked for.",
} as const;

export type FailureKind = keyof typeof FAILURES;
export const FAILURE_KINDS = Object.keys(FAILURES) as [FailureKind, ...FailureKind[]];

export interface FailureDetails {
  /** A status or reason code. Never a provider's free text, which may quote the prompt or the key. */
  code?: string | number;
  retryAfterMs?: number;
  /** What the failed call cost all the same. */
  tokens?: Tokens;
}

export class ModelError extends Error {
  override readonly name = 'ModelError';
  readonly kind: FailureKind;
  readonly details: FailureDetails;

  constructor(kind: FailureKind, details: FailureDetails = {}) {
    super(details.code === undefined ? FAILURES[kind] : `${FAILURES[kind]} (${details.code})`);
    this.kind = kind;
    this.details = details;
  }
}

/** For `.catch`: a model's failure gives undefined, and any other error goes on. */
export function ignoreModelError(error: unknown): undefined {
  if (!(error instanceof ModelError)) throw error;
}

const BY_STATUS: Record<number, FailureKind> = {
  401: 'bad-key',
  402: 'no-credit',
  403: 'no-access',
  404: 'retired-model',
  408: 'unavailable',
  429: 'rate-limit',
};

export function failureOfStatus(status: number, retryAfter?: string | null): ModelError {
  const retryAfterMs = Number.parseFloat(retryAfter ?? '') * 1000 || undefined;
  return new ModelError(BY_STATUS[status] ?? (status >= 500 ? 'unavailable' : 'rejected'), {
    code: `HTTP ${status}`,
    retryAfterMs,
  });
}
