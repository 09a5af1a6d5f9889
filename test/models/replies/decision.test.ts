import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { readDecision } from '../../../src/models/replies/decision.js';
import { Dice, reshape } from '../../fakes/unruly/reply-shapes.js';
import { withoutReasoning } from '../../../src/models/replies/reasoning.js';

const SHAPES = {
  validate: z.object({ scores: z.array(z.object({ id: z.number(), score: z.number() })) }),
  rerank: z.object({ order: z.array(z.number()) }),
  match: z.object({ same: z.number() }),
  'follow-up': z.object({ question: z.string() }),
  rewrite: z.object({ queries: z.array(z.string()) }),
  route: z.object({ tool: z.number(), arguments: z.string() }),
};

const read = (task: keyof typeof SHAPES, reply: string, shape: z.ZodType = SHAPES[task]) =>
  readDecision(reply, z.toJSONSchema(shape) as object, (value) => shape.safeParse(value).data);
const scores = (...values: number[]) => ({ scores: values.map((score, at) => ({ id: at + 1, score })) });

describe('scores', () => {
  it.each([
    '{"scores":[{"id":"S1","score":"8/10"},{"id":"#2","score":"2"}]}',
    "{'scores': [{id: 1, score: 8}, {id: 2, score: 2},]} // done",
    '{"scores":[{"id":1,"score":8},{"id":2,"score":2}]',
    '{"Scores":[{"passage":1,"score":8},{"passage":2,"score":2}]}',
    '{"results":[{"id":1,"score":8,"why":"a } in it"},{"id":2,"score":2,"why":""}]}',
    '{"id":1,"score":8}\n{"id":2,"score":2}',
    '{"passage 1":8,"passage 2":2}',
    '{"scores":[8,2]}',
    '{"scores":[{"id":0,"score":0.8},{"id":1,"score":0.2}]}',
    '{"scores":[{"id":1,"score":80},{"id":2,"score":20}]}',
    'Passage [1] uses {braces}, so: {"scores":[{"id":1,"score":8},{"id":2,"score":2}]}',
  ])('are read from %s', async (reply) => {
    expect(await read('validate', reply)).toEqual(scores(8, 2));
  });

  it.each([
    ['{"scores":[]}', scores()],
    ['{"scores":[{"id":1,"score":9},{"id":2,"score":null}]}', scores(9)],
    ['{"scores":[{"id":1,"score":1},{"id":2,"score":0}]}', scores(1, 0)],
  ])('are neither invented nor rescaled in %s', async (reply, wanted) => {
    expect(await read('validate', reply)).toEqual(wanted);
  });
});

it.each([
  ['match', 'Earlier 2', { same: 2 }],
  ['match', '{"same":null}', { same: 0 }],
  ['rerank', '{"order":[1,0,2]}', { order: [2, 1, 3] }],
  ['follow-up', 'The question is:\n"What does {id} stand for?"', { question: 'What does {id} stand for?' }],
  ['rewrite', '1. card fee\n2. payment charge', { queries: ['card fee', 'payment charge'] }],
] as const)('reads the %s reply %j', async (task, reply, wanted) => {
  expect(await read(task, reply)).toEqual(wanted);
});

it.each([
  ['validate', 'Passage [1] is relevant'],
  ['validate', '[1, 3]'],
  ['validate', '{}'],
  ['validate', '{"scores":[{"id":1,"score":"high"}]}'],
  ['match', 'Not 1'],
  ['match', '{"same":1} No, wait: {"same":0}'],
  ['follow-up', 'I cannot help with that.'],
  ['follow-up', '{"type":"object","properties":{"question":{"type":"string"}}}'],
  ['rewrite', 'Sorry, no idea'],
  ['route', '{"arguments":"{}"}'],
] as const)('makes no guess at the %s reply %j', async (task, reply) => {
  expect(await read(task, reply)).toBeUndefined();
});

it('takes "true" for the candidate only when there is no other', async () => {
  const among = (count: number) => read('match', '{"same":true}', z.object({ same: z.number().max(count) }));
  expect([await among(1), await among(2)]).toEqual([{ same: 1 }, undefined]);
});

it.each([
  ['validate', scores(10, 0, 4)],
  ['rerank', { order: [2, 3, 1] }],
  ['match', { same: 0 }],
  ['match', { same: 2 }],
  ['follow-up', { question: 'How do I pay by card?' }],
  ['rewrite', { queries: ['fee', 'card fee'] }],
  ['route', { tool: 0, arguments: '' }],
  ['route', { tool: 1, arguments: '{"name":"pay"}' }],
] as const)("reads every form that the unruly stand-in gives %s's %j", async (task, meant) => {
  for (let seed = 0; seed < 100; seed++) {
    const reply = reshape(task, JSON.stringify(meant), new Dice(seed));
    expect(await read(task, withoutReasoning(reply, '').text), reply).toEqual(meant);
  }
});
