import { Trace } from '../../cache/trace.js';
import { ModelError, type FailureKind } from '../../models/failure.js';
import { allOf, type Models } from '../../models/open.js';
import type { Pipeline } from '../../pipeline/pipeline.js';
import { messageOf } from '../../platform/errors.js';
import { redactor } from '../../platform/log.js';
import type { Settings } from '../../platform/settings.js';
import { paced } from '../pacing.js';
import { tryPrompts, type Trial } from '../self-test.js';
import { fail, ok, warn, type Finding } from './finding.js';

/** The settings that say which model is called, and where. */
interface SettingNames {
  model: string;
  url: string;
}

const CHAT = {
  model: 'GEMINI_MODEL, CHAT_MODEL or FALLBACK_MODEL',
  url: 'GEMINI_BASE_URL or OPENAI_BASE_URL',
};
const EMBEDDING = {
  model: 'EMBEDDING_MODEL and EMBEDDING_DIMENSIONS',
  url: 'GEMINI_BASE_URL or EMBEDDING_BASE_URL',
};
const RERANK = { model: 'RERANK_MODEL', url: 'RERANK_URL' };

const QUESTION = 'When does the library open?';
const LONGEST_QUOTE = 400;
/** The key of another provider is in no setting of ours, and a provider may repeat only part of one. */
const LIKE_A_KEY = /\b(?:sk-|gsk_|AIza|AQ\.)[\w*.-]+|\b(?=[a-z]*\d)[a-z\d]{32,}/gi;

export async function* checkModels(
  models: Models,
  pipeline: Pipeline,
  settings: Settings,
): AsyncIterable<Finding, void, void> {
  yield* tryModels(models, pipeline, settings);
  // After the calls, since Gemini announces an end in its replies.
  for (const model of allOf(models)) {
    const ending = await model.end.check();
    if (ending) yield warn(model.health().model, ending.detail, ending.remedy);
  }
}

async function* tryModels(
  models: Models,
  pipeline: Pipeline,
  settings: Settings,
): AsyncIterable<Finding, void, void> {
  const { chat, embedder, reranker, keyless } = models;
  if (keyless) {
    yield warn(
      'Chat model',
      'There is no key, so answers are quotations.',
      'Set GEMINI_API_KEY, from Google AI Studio.',
    );
  }
  for (const model of keyless ? [] : chat) {
    const name = model.health().model;
    const context = await pipeline.withContext({}, (base) => Promise.resolve({ ...base, model }));
    for await (const trial of tryPrompts(context, settings)) {
      yield findingOf(trial, name, settings);
      // The other prompts would only say the same.
      if (trial.kind === 'failed' && ['down', 'off'].includes(model.health().state)) break;
    }
    if (model.priceOf(0) === undefined) {
      yield warn(
        name,
        'It has no known price, so no dollars are shown or capped.',
        'Add it to config/prices.yaml.',
      );
    }
  }
  if (reranker) {
    const passages = ['Bananas are yellow.', 'The library opens at nine.'];
    yield await paced(() => reranker.rank(QUESTION, passages, new Trace())).then(
      ([best]) =>
        best === 1
          ? ok('Reranker', 'It puts the answer first.')
          : fail('Reranker', 'It puts an unrelated passage before the answer.', `Check ${RERANK.model}.`),
      (error) => failure('Reranker', error, RERANK, settings),
    );
  }
  if (!embedder) {
    return yield warn(
      'Embedding model',
      'There is none, so retrieval is by keywords.',
      'Set GEMINI_API_KEY or EMBEDDING_BASE_URL.',
    );
  }
  yield await paced(() => embedder.embed([{ kind: 'query', text: QUESTION }], new Trace())).then(
    ([vector]) => ok(embedder.health().model, `It gives vectors of ${vector?.length} dimensions.`),
    (error) => failure(embedder.health().model, error, EMBEDDING, settings),
  );
}

function findingOf(trial: Trial, model: string, settings: Settings): Finding {
  const check = `${model}, ${trial.prompt} prompt`;
  const remedy = `Look at config/prompts/${trial.prompt}.md, or try a stronger model.`;
  switch (trial.kind) {
    case 'passed':
      return ok(check, trial.shows);
    case 'odd':
      return warn(check, 'The reply has the right form, and is not the expected one.', remedy);
    case 'unsound':
      return fail(check, trial.flaw, remedy);
    case 'failed':
      return failure(check, trial.error, CHAT, settings);
  }
}

function failure(check: string, error: unknown, names: SettingNames, settings: Settings): Finding {
  const known = error instanceof ModelError ? error : undefined;
  // Redacted before it is cut, since half a key would not be recognised.
  const said = redactor(settings)(known?.details.providerMessage ?? '')
    .replace(LIKE_A_KEY, '[redacted]')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
    .slice(0, LONGEST_QUOTE)
    .toWellFormed();
  const detail = said ? `${messageOf(error)} The provider says: "${said}"` : messageOf(error);
  return fail(check, detail, remedyFor(known?.kind, names));
}

function remedyFor(kind: FailureKind | undefined, { model, url }: SettingNames): string {
  switch (kind) {
    case 'wrong-url':
    case 'unavailable':
      return `Check that the server runs, and ${url}. An OpenAI-compatible base ends in /v1, and Gemini's has no path.`;
    case 'retired-model':
      return `Check ${model}. On Ollama, fetch the model first with \`ollama pull\`.`;
    case 'leaked-key':
      return 'Delete the key, make a new one, and keep it out of public files.';
    case 'no-credit':
    case 'spending-cap':
    case 'daily-limit':
    case 'rate-limit':
      return "Look at the account's billing and quotas with the provider.";
    case 'small-context':
      return 'Give the model a context of 8,192 tokens or more. On Ollama, set OLLAMA_CONTEXT_LENGTH.';
    case 'timeout':
    case 'cut-off':
      return 'Raise MODEL_TIMEOUT_MS for a slow model, and keep MODEL_THINKING at minimal.';
    case 'budget':
      return 'Raise DAILY_BUDGET_USD, or run the doctor again tomorrow.';
    default:
      return `Check the key, and ${model}.`;
  }
}
