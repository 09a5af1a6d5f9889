import { outputCap, type Thinking } from './adapter.js';
import type { OptionalField } from './optional-fields.js';

/** Enough for an answer, and small enough for a short context or a low balance. */
const SMALL_CAP = 1024;

const FORMAT = { named: /response_format|json[_ ](object|mode)|schema|strict/i };
const EFFORT = { named: /reasoning|think/i };

export const FIELDS = {
  json_schema: FORMAT,
  json_object: FORMAT,
  no_reasoning: EFFORT,
  reasoning_effort: EFFORT,
  temperature: { named: /temperature/i },
  max_tokens: { named: /max_tokens/ },
  max_completion_tokens: { named: /max_completion_tokens/ },
  // vLLM wants room for the whole cap in the context, and OpenRouter wants credit for it.
  full_cap: {
    named:
      /tokens'? is too large|fewer max_tokens|in the (completion|output)|tokens\W+ ?must be less|range of max_/i,
    alsoCures: ['small-context', 'no-credit'],
  },
} satisfies Record<string, OptionalField>;

export type Field = keyof typeof FIELDS;

export const FORMATS: Field[] = ['json_schema', 'json_object'];

/** What to ask of a model that we construct ourselves. When an error names no field, the earliest goes first. */
export function wishesFor(isOpenAi: boolean, thinking: Thinking, decides: boolean): Field[][] {
  const temperature: Field[] = decides ? ['temperature'] : [];
  if (!isOpenAi) return [temperature, ['full_cap'], ['max_tokens']];
  const effort: Field[] =
    thinking === 'minimal' ? ['no_reasoning', 'reasoning_effort'] : ['reasoning_effort'];
  return [
    decides ? FORMATS : [],
    thinking === 'default' ? [] : effort,
    temperature,
    ['full_cap'],
    ['max_tokens', 'max_completion_tokens'],
  ];
}

/** LangChain takes these when a model is constructed, and not with a call. */
export function constructorFields(provider: string, thinking: Thinking, fields: readonly Field[]): object {
  const cap = fields.includes('full_cap') ? outputCap(thinking) : SMALL_CAP;
  const capName =
    provider === 'ollama' ? 'numPredict' : /^google/.test(provider) ? 'maxOutputTokens' : 'maxTokens';
  const modelKwargs = {
    ...(fields.includes('no_reasoning') && { reasoning_effort: 'none' }),
    ...(fields.includes('reasoning_effort') && {
      reasoning_effort: thinking === 'minimal' ? 'low' : thinking,
    }),
    ...(fields.includes('max_completion_tokens') && { max_completion_tokens: cap }),
  };
  return {
    ...(fields.includes('temperature') && { temperature: 0 }),
    ...(fields.includes('max_tokens') && { [capName]: cap }),
    ...(provider === 'openai' && { modelKwargs }),
  };
}

export function responseFormat(fields: readonly Field[], schema: object | undefined): object | undefined {
  if (fields.includes('json_object')) return { response_format: { type: 'json_object' } };
  if (!fields.includes('json_schema')) return undefined;
  return { response_format: { type: 'json_schema', json_schema: { name: 'reply', strict: true, schema } } };
}
