import { expect, it } from 'vitest';
import { ReasoningFilter, withoutReasoning } from '../../../src/models/replies/reasoning.js';

const ANSWER = 'A card is charged on the first day [S1].';

/** Every draft of a reply that comes one character at a time, and then the whole. */
function shown(filter: ReasoningFilter, reply: string): string[] {
  const drafts = [...reply].map((_, at) => filter.draft(reply.slice(0, at + 1), ''));
  return [...drafts.filter(Boolean), filter.whole(reply, '', true)];
}

it.each([
  '<think>Private.</think>',
  '\n<Thinking>Private.</Thinking>\n',
  '<reasoning>Private.</reasoning><reflection>More.</reflection>',
  '[THINK]Private.[/THINK]',
  '<|channel|>analysis<|message|>Private.<|end|><|start|>assistant<|channel|>final<|message|>',
  'Ein privater Gedanke, der recht lang ist.\n</think>\n\n',
])('shows nothing of %j, in drafts either', (reasoning) => {
  const texts = shown(new ReasoningFilter(false), reasoning + ANSWER);
  expect([texts.length > 10, texts.at(-1), texts.filter((text) => !ANSWER.startsWith(text))]).toEqual([
    true,
    ANSWER,
    [],
  ]);
});

it('drafts once a model has written plainly, and holds back for good once it has left out an opening tag', () => {
  const filter = new ReasoningFilter(false);
  filter.whole('{"same":0}', '', false);
  expect([shown(filter, ANSWER).length, shown(filter, ANSWER).length > 10]).toEqual([1, true]);
  const texts = shown(filter, `Okay, the member wants a date.\n</think>\n${ANSWER}`);
  expect(texts.filter((text) => !ANSWER.startsWith(text))).toEqual([]);
  expect([shown(filter, ANSWER).length, shown(filter, ANSWER).length]).toEqual([1, 1]);
});

it('keeps an answer about these tags, and still drops the reasoning before it', () => {
  const prompt = 'Strip <think> and </think>.';
  for (const answer of ['Strip <think> and </think> first.', 'Like this:\n```\n<think>\n</think>\n```']) {
    for (const reasoning of ['', 'Private.\n</think>\n', '<think>It is about `</think>`.</think>']) {
      expect(withoutReasoning(reasoning + answer, prompt).text).toBe(answer);
    }
  }
});

it('has no text while reasoning is open, and loses no answer to a stray closing tag', () => {
  expect(withoutReasoning('<think>Private, and never closed', '').text).toBe('');
  expect(withoutReasoning(`<think>Private.</think>${ANSWER}</think>`, '').text).toBe(ANSWER);
});
