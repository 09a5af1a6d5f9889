import { expect, it } from 'vitest';
import { openWorld, REFUND, RESET, RESET_AGAIN, UNKNOWN } from '../rigs/assistant.js';

it(
  'gives the same answers and sources whatever form the replies of an unruly model take',
  { tags: 'slow' },
  async () => {
    const conversation = [REFUND, RESET, RESET_AGAIN, UNKNOWN, 'How do I install the SDK?', 'and in Python?'];
    const answersOf = async (unruly: number | undefined) => {
      const { assistant } = await openWorld({ redisUrl: undefined }, { unruly });
      const answers = [];
      for (const question of conversation) {
        const { kind, cache, text, sources } = await assistant.ask(question, { chat: 'a' });
        answers.push({ kind, cache, text, sources });
      }
      return answers;
    };
    const orderly = await answersOf(undefined);
    expect(orderly.map(({ kind }) => kind)).toEqual([
      'generated',
      'generated',
      'generated',
      'not-found',
      'generated',
      'generated',
    ]);
    for (let seed = 1; seed <= 12; seed++) expect(await answersOf(seed), `seed ${seed}`).toEqual(orderly);
  },
);
