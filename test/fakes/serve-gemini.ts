import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { FakeGemini } from './gemini.js';
import { FREE_TIER, type Limits } from './unruly/limits.js';
import { readGroups } from './word-model.js';

const UNRULY: Limits = { ...FREE_TIER, thinkingMs: 1000, thinkingTokens: 400, oneAtATime: true };

const text = { type: 'string' } as const;
const { values } = parseArgs({
  options: { port: text, groups: text, judge: text, unruly: text, limits: text },
});
const gemini = await new FakeGemini({
  groups: values.groups ? readGroups(resolve(process.env.INIT_CWD ?? '', values.groups)) : [],
  judgeYes: values.judge === 'yes',
  unruly: values.unruly,
  mishaps: 0.2,
  limits: values.limits ? JSON.parse(values.limits) : values.unruly === undefined ? {} : UNRULY,
}).listen(Number(values.port ?? 0));
// Nobody reads the record of calls here, so it must not grow.
setInterval(() => gemini.take(), 1000);
setInterval(() => gemini.quotas.newDay(), 24 * 60 * 60 * 1000);
console.log(
  `The Gemini stand-in listens on ${gemini.url}. It shows plumbing and cost, never answer quality.`,
);
