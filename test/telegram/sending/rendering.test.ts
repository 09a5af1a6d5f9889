import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { markdownSpans, toMarkdown } from '../../../src/telegram/sending/markdown.js';
import { splitSpans, toHtml, visibleText } from '../../../src/telegram/sending/spans.js';
import { parseTelegramHtml } from '../../fakes/telegram-html.js';

const html = (markdown: string) => toHtml(markdownSpans(markdown));
const messages = (markdown: string) =>
  splitSpans(markdownSpans(markdown)).map((part) => ({
    raw: toHtml(part),
    ...parseTelegramHtml(toHtml(part)),
  }));
const codeIn = (markdown: string) =>
  messages(markdown).flatMap(({ text, entities }) =>
    entities
      .filter(({ type }) => type === 'pre')
      .map(({ offset, length }) => text.slice(offset, offset + length)),
  );

describe('Markdown as Telegram HTML', () => {
  it.each([
    ['**a** *b* ~~c~~', '<b>a</b> <i>b</i> <s>c</s>'],
    ['# Title\n\n- one\n  - two\n\n3. three', '<b>Title</b>\n\n• one\n  • two\n\n3. three'],
    ['a < b && <hr> <your-token>', 'a &lt; b &amp;&amp; &lt;hr&gt; &lt;your-token&gt;'],
    ['| a |\n|---|\n| one<br>two `<br>` |', '<b>a</b>\none\ntwo <code>&lt;br&gt;</code>'],
    ['**提示：**先登录，**三天（工作日）**内', '<b>提示：</b>先登录，<b>三天（工作日）</b>内'],
    [
      String.raw`D:\Apps\.cache\_x and \\host\share, not 1\.5 or C:\\a\\.b`,
      String.raw`D:\Apps\.cache\_x and \\host\share, not 1.5 or C:\a\.b`,
    ],
    ['Ask a@example.com or [us](mailto:b@example.com?subject=x)', 'Ask a@example.com or us (b@example.com)'],
    ['Open [the console](http://localhost:8080/ui)', 'Open the console (http://localhost:8080/ui)'],
    ['`a<b>&amp;_c_`', '<code>a&lt;b&gt;&amp;amp;_c_</code>'],
    ['«https://e.com/a».', '«<a href="https://e.com/a">https://e.com/a</a>».'],
    ['**use `x`**', '<b>use </b><code>x</code>'],
    [
      '[a](https://e.com/?a=1&b="2") [b](javascript:x)',
      '<a href="https://e.com/?a=1&amp;b=&quot;2&quot;">a</a> b',
    ],
    ['__init__ and my_var_name, 2*3*4', '__init__ and my_var_name, 2*3*4'],
    ['| a | b |\n|---|---|\n| `1` | 2 |', '<b>a | b</b>\n<code>1</code> | 2'],
    ['> a\n> > b', '<blockquote>a\n\nb</blockquote>'],
    [
      '```py\nif a<b:\n\tx = "**y**"\n```',
      '<pre><code class="language-py">if a&lt;b:\n\tx = &quot;**y**&quot;</code></pre>',
    ],
  ])('renders %j', (markdown, expected) => expect(html(markdown)).toBe(expected));

  const pieces = [
    '**',
    '*',
    '_',
    '`',
    '```\n',
    '\n',
    '\n\n',
    '> ',
    '- ',
    '[a](https://e.com)',
    '<b>',
    '</i>',
    '&',
    '| ',
    '# ',
    '👩‍👩‍👧',
    'word ',
    'long '.repeat(300),
    '&'.repeat(900),
  ];

  it('always gives messages that Telegram accepts, with all the text', () => {
    fc.assert(
      fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 80, size: 'max' }), (chosen) => {
        const parts = messages(chosen.join(''));
        for (const { raw, text } of parts) {
          expect([text.length <= 4096, Buffer.byteLength(raw) <= 32_768, text.trim() !== '']).toEqual([
            true,
            true,
            true,
          ]);
        }
        expect(
          parts
            .map(({ text }) => text)
            .join('')
            .replace(/\s/g, ''),
        ).toBe(visibleText(markdownSpans(chosen.join(''))).replace(/\s/g, ''));
      }),
      { seed: 1, numRuns: 200 },
    );
  });

  it('keeps every character of code, across messages too', () => {
    const line = fc
      .string({ unit: fc.constantFrom(...'<>&"*_\\[]# \t;a😀'), maxLength: 120, size: 'max' })
      .map((text) => `x${text}y`);
    fc.assert(
      fc.property(fc.array(line, { minLength: 1, maxLength: 150, size: 'max' }), (lines) => {
        expect(codeIn(`Look:\n\n\`\`\`\n${lines.join('\n')}\n\`\`\``).join('')).toBe(lines.join('\n'));
      }),
      { seed: 2, numRuns: 60 },
    );
  });

  it('moves a code block whole to the next message when it fits there', () => {
    const code = 'line of code\n'.repeat(100).trim();
    expect(codeIn(`${'Some words. '.repeat(300)}\n\n\`\`\`\n${code}\n\`\`\``)).toEqual([code]);
  });

  it('never cuts an emoji', () => {
    const parts = messages('👩‍👩‍👧'.repeat(1200));
    expect(parts.map(({ text }) => text.replaceAll('👩‍👩‍👧', ''))).toEqual(['', '', '']);
  });
});

describe("an admin's text as Markdown", () => {
  it('shows word for word', () => {
    const typed = fc.string({
      unit: fc.constantFrom(...'*_`~[]()<>&#|\\-+=.! \n1a'),
      maxLength: 30,
      size: 'max',
    });
    fc.assert(
      fc.property(typed, (text) => {
        expect(visibleText(markdownSpans(toMarkdown(text, []))).replace(/\s+/g, ' ')).toBe(
          text.trim().replace(/\s+/g, ' '),
        );
      }),
      { seed: 3, numRuns: 500 },
    );
  });

  it('keeps struck words struck, wherever they stand', () => {
    const piece = fc.string({ unit: fc.constantFrom(...'$€%~*.! \n1a円'), maxLength: 6 });
    const bare = (text: string) => text.replace(/\s/g, '');
    fc.assert(
      fc.property(piece, piece, piece, (before, struck, after) => {
        const entity = { type: 'strikethrough', offset: before.length, length: struck.length };
        const spans = markdownSpans(toMarkdown(before + struck + after, [entity]));
        expect(bare(visibleText(spans))).toBe(bare(before + struck + after));
        expect(bare(visibleText(spans.filter(({ tags }) => tags.includes('s'))))).toBe(bare(struck));
      }),
      { seed: 3, numRuns: 1000 },
    );
    const entities = [
      { type: 'strikethrough', offset: 0, length: 12 },
      { type: 'code', offset: 0, length: 3 },
      { type: 'text_link', offset: 8, length: 4, url: 'https://e.com/' },
    ];
    expect(html(toMarkdown('old and this new', entities))).toBe(
      '<s>old and</s> <a href="https://e.com/"><s>this</s></a> new',
    );
  });

  it('keeps its code and links', () => {
    const entities = [
      { type: 'code', offset: 11, length: 5 },
      { type: 'text_link', offset: 21, length: 4, url: 'https://e.com/a_(b)' },
    ];
    expect(html(toMarkdown('/teach Run a*b_c see this', entities, 7))).toBe(
      'Run <code>a*b_c</code> see <a href="https://e.com/a_(b)">this</a>',
    );
  });
});
