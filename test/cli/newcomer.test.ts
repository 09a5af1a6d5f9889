import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { SUGGESTED_QUESTIONS } from '../../src/cli/terminal/chat.js';
import { openAssistant } from '../rigs/assistant.js';
import { ROOT } from '../rigs/environment.js';

/** Model-written. A useful answer matches `useful`. */
const QUESTIONS: { question: string; useful: string }[] = JSON.parse(
  readFileSync(join(ROOT, 'test/fixtures/newcomer-questions.json'), 'utf8'),
);

it("answers at least 32 of a newcomer's 40 questions from its manual with no key, and those that it suggests", async () => {
  const assistant = await openAssistant({ redisEnabled: false });
  await assistant.ingest([join(ROOT, 'docs')]);
  const missed: string[] = [];
  for (const { question, useful } of QUESTIONS) {
    const { kind, text } = await assistant.ask(question);
    if (kind === 'not-found' || !new RegExp(useful, 'i').test(text.replace(/\s+/g, ' '))) {
      missed.push(`${question} ${text.slice(0, 80)}`);
    }
  }
  expect(QUESTIONS.length - missed.length, missed.join('\n')).toBeGreaterThanOrEqual(32);
  for (const question of SUGGESTED_QUESTIONS) {
    expect((await assistant.ask(question)).sources[0]?.path).toBe('faq.md');
  }
});
