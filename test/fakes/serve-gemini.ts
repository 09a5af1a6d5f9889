import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { FakeGemini } from './gemini.js';
import { readGroups } from './word-model.js';

const { values } = parseArgs({
  options: { port: { type: 'string' }, groups: { type: 'string' }, judge: { type: 'string' } },
});
const groups = values.groups ? readGroups(resolve(process.env.INIT_CWD ?? '', values.groups)) : [];
const gemini = await new FakeGemini({ groups, judgeYes: values.judge === 'yes' }).listen(
  Number(values.port ?? 0),
);
// Nobody reads the record of calls here, so it must not grow.
setInterval(() => gemini.take(), 1000);
console.log(
  `The Gemini stand-in listens on ${gemini.url}. It shows plumbing and cost, never answer quality.`,
);
