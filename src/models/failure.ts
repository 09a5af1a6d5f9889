import type { Tokens } from './adapter.js';

/** What went wrong and what the operator can do, by kind. */
const FAILURES = {
  'no-key': 'There is no GEMINI_API_KEY, so answers are quotations. Set it to get written answers.',
  'bad-key': 'The API key was refused. Check the key in the settings.',
  'leaked-key': 'The API key was reported as leaked, and is blocked. Make a new key.',
  'no-access': 'The API key has no access to this model, or the service is not offered in this region.',
  'retired-model': 'The model does not exist or has been retired. Set a current model id.',
  'wrong-url': 'The server has no such API at this address. Check the base URL in the settings.',
  'spending-cap':
    "The account's spending cap is reached. Raise it with the provider, since waiting does not help.",
  'no-credit': "The account's credit is spent. Top it up with the provider.",
  'daily-limit': "The model's daily quota is used up. Wait for its reset, or raise the quota.",
  'rate-limit': "The model's per-minute limit was reached.",
  budget: 'DAILY_BUDGET_USD is spent. Model calls resume at midnight UTC.',
  unavailable: 'The model cannot be reached or is overloaded.',
  timeout: 'The model did not answer in time. If it is only slow, raise MODEL_TIMEOUT_MS.',
  rejected: 'The model rejected the request as invalid.',
  blocked: "The model's safety filter blocked the prompt or the reply.",
  'small-context':
    "The prompt does not fit the model's context. Raise the server's context length, or use another model.",
  recitation: 'The provider withheld the reply, because it copied its source too closely.',
  unreadable:
    'No model could read the picture or recording. It may be blank, or need a model that takes its kind.',
  empty: 'The model sent an empty reply.',
  'cut-off': "The model's reply was cut off before its end.",
  malformed: "The model's reply did not have the form that was asked for.",
} as const;

export type FailureKind = keyof typeof FAILURES;
export const FAILURE_KINDS = Object.keys(FAILURES) as [FailureKind, ...FailureKind[]];

export interface Quota {
  /** Gemini's quotas for embeddings count each text of a batch. */
  unit: 'calls' | 'texts' | 'tokens';
  per: 'minute' | 'day';
  limit?: number;
}

export interface FailureDetails {
  /** A status or reason code. Never a provider's free text, which may quote the prompt or the key. */
  code?: string | number;
  retryAfterMs?: number;
  /** The quotas that a 429 says were exceeded. A bare 429 names none. */
  quotas?: Quota[];
  /** It may quote the prompt or the key, so it is never logged, and only `doctor` shows it, redacted. */
  providerMessage?: string;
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
