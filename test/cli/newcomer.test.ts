import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { slug } from 'github-slugger';
import { expect, it } from 'vitest';
import { SUGGESTED_QUESTIONS } from '../../src/cli/terminal/chat.js';
import { openAssistant } from '../rigs/assistant.js';
import { ROOT } from '../rigs/environment.js';

/** Model-written. A useful answer matches `useful`. */
const QUESTIONS: { question: string; useful: string }[] = JSON.parse(
  readFileSync(join(ROOT, 'test/fixtures/newcomer-questions.json'), 'utf8'),
);

it(
  "answers at least 32 of a newcomer's 40 questions from its manual with no key, and those that it suggests",
  { tags: 'slow' },
  async () => {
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
  },
);

it('has no link in its manual to a missing page or heading, and lists every page in the README', () => {
  const pages = readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`);
  const read = (page: string) => readFileSync(join(ROOT, page), 'utf8');
  const anchorsOf = (page: string) => [...read(page).matchAll(/^#+ (.+)/gm)].map(([, text]) => slug(text!));
  const broken = ['README.md', 'CONTRIBUTING.md', ...pages].flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^#)]*)#?([^)]*)\)/g)].flatMap(([link, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      const opens = existsSync(join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor));
      return opens ? [] : `${page} ${link}`;
    }),
  );
  expect(broken).toEqual([]);
  expect(pages.filter((page) => !read('README.md').includes(`(${page})`))).toEqual([]);
});
