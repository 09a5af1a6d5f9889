import { Trace } from '../../cache/trace.js';
import type { Models } from '../../models/open.js';
import type { Pipeline } from '../../pipeline/pipeline.js';
import { messageOf } from '../../platform/errors.js';
import type { Settings } from '../../platform/settings.js';
import { tryPrompts } from '../self-test.js';
import { fail, ok, warn, type Finding } from './finding.js';

export async function* checkModels(
  models: Models,
  pipeline: Pipeline,
  settings: Settings,
): AsyncIterable<Finding, void, void> {
  const { chat, embedder, keyless } = models;
  if (keyless) {
    yield warn(
      'Chat model',
      'There is no key, so answers are quotations.',
      'Set GEMINI_API_KEY, from Google AI Studio.',
    );
  }
  for (const model of keyless ? [] : chat) {
    const name = model.health().model;
    for await (const trial of tryPrompts(
      await pipeline.withContext({}, (context) => Promise.resolve({ ...context, model })),
      settings,
    )) {
      const check = `${name}, ${trial.prompt} prompt`;
      if (trial.kind === 'passed') yield ok(check, 'It answers in the right form.');
      else if (trial.kind === 'odd') {
        yield warn(
          check,
          'The reply has the right form, and is not the expected one.',
          `Look at config/prompts/${trial.prompt}.md, or try a stronger model.`,
        );
      } else yield fail(check, trial.reason, 'Check the key, and GEMINI_MODEL or CHAT_MODEL.');
      // The other prompts would only say the same.
      if (['down', 'off'].includes(model.health().state)) break;
    }
    if (model.priceOf(0) === undefined) {
      yield warn(
        name,
        'It has no known price, so no dollars are shown or capped.',
        'Add it to config/prices.yaml.',
      );
    }
  }
  if (!embedder) {
    return yield warn(
      'Embedding model',
      'There is none, so retrieval is by keywords.',
      'Set GEMINI_API_KEY or EMBEDDING_BASE_URL.',
    );
  }
  yield await embedder.embed([{ kind: 'query', text: 'When does the library open?' }], new Trace()).then(
    ([vector]) => ok(embedder.health().model, `It gives vectors of ${vector?.length} dimensions.`),
    (error) =>
      fail(
        embedder.health().model,
        messageOf(error),
        'Check the key, EMBEDDING_MODEL and EMBEDDING_DIMENSIONS.',
      ),
  );
}
