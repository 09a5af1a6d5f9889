import { expect, it } from 'vitest';
import { formatMarkdown } from '../../src/cli/terminal/format.js';
import { runCli } from '../rigs/cli.js';
import { tempFolder } from '../rigs/scope.js';

it('shows Markdown as formatted text, with the address of a link and no control characters', () => {
  const markdown = 'Press **Save**\u0007, then see [the *form*](https://example.com/?a=1&b=2).';
  expect(formatMarkdown(markdown, false)).toBe(
    'Press Save, then see the form (https://example.com/?a=1&b=2).',
  );
  expect(formatMarkdown(markdown, true)).toContain('\u001b[1mSave\u001b[22m');
});

it('understands /help and exit, and suggests questions about the manual', { tags: 'slow' }, async () => {
  const { code, stdout } = await runCli(
    ['start'],
    {},
    { cwd: tempFolder(), input: '/help\nexit\nHow do I clear the cache?\n' },
  );
  expect([code, stdout]).toEqual([
    0,
    expect.stringMatching(/\/reset[^]*You could ask:\n {2}How do I get started\?/),
  ]);
  expect(stdout).not.toContain('Sources:');
});
