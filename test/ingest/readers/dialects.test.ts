import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readDocument } from '../../../src/ingest/readers/index.js';
import { contentOf, reasonOf, textOf } from './reading.js';

describe('the Markdown of site generators', () => {
  it.each([
    [
      '!!! warning "Hot"\n\n    Use [gloves][g].<!-- ask -->\n\n  [g]: https://a.example',
      '**Warning: Hot**\n\nUse [gloves](https://a.example).',
    ],
    [
      '=== "Mac"\n\n    ``` title="a.sh"\n    go\n    ```\n\n=== "Web"\n    Click.',
      '**Mac**\n\n**a.sh**\n\n```\ngo\n```\n\n**Web**\nClick.',
    ],
    ['::: code-group\n```sh{1} [Arch]\ngo\n```\n:::', '**Arch**\n\n```sh\ngo\n```'],
    [':::danger[Stop]\nWait.\n:::', '**Danger: Stop**\nWait.'],
    [
      '{% hint style="info" %}\nWait.\n{% endhint %}\n{% embed url="https://a.example" %}',
      '**Info**\n\nWait.\n\nhttps://a.example',
    ],
    [
      '{{< tabs >}}\n{{% tab name="Mac" %}}\n{{< highlight sh >}}\ngo\n{{< /highlight >}}\n{{% /tab %}}\n{{< /tabs >}}',
      '**Mac**\n\n```sh\ngo\n```',
    ],
    [
      'See [[Plans#Free|the plan]] and [[Fees]]. ![[a.png|20]]\n\n> [!faq]- Why\n> So.',
      'See the plan and Fees.\n\n> **Faq: Why**\n> So.',
    ],
    [
      '<ResponseField\n  name="ttl"\n  type="list<int>" default={5} required>\n    Seconds.\n</ResponseField>',
      '**ttl** (list<int>, default: 5, required)\n\nSeconds.',
    ],
    ['<Card title="Shop" icon="cart" href="https://a.example" />', '[Shop](https://a.example)'],
    [
      '<Tabs values={[{ label: "macOS", value: "m" }]}>\n<TabItem value="m">\n## Set up\nDrag.\n</TabItem>\n</Tabs>\n## Use\nRun.',
      '**macOS**\n\n**macOS**\n\nDrag.\n\nRun.',
    ],
    [
      '| a | b |\n|-|-|\n| :material-check: | <input type="checkbox"> |',
      '| a | b |\n| --- | --- |\n| [x] | [ ] |',
    ],
    ['It is ~~$9~~ $5, or <del>$90</del> $50.\n\n~~It is free.~~', 'It is $5, or $50.'],
    [
      'A %%ask them%% b. <!-- one\n\ntwo --> C {# three #}d.\n\n[//]: # (four)\n{% comment %}\nfive\n{% endcomment %}',
      'A  b.  C d.',
    ],
    ['\x1b[32mOnly\x1b[0m ~~9\xa0€~~\xa05 €.', 'Only 5 €.'],
  ])('reads %j', async (source, expected) => {
    expect(await textOf('a.md', source)).toBe(expected);
  });

  it.each([
    'Send [[1, 2], [3]], a[[i]] or [[ -f x ]] with {{ name }} and {% if paid %}.',
    'Print 5%% or 6%% for %%NAME%% in C++ or i++, at 10:x:20.',
    'Write `{% hint %}`, `[[a]]` and `%% b %%`.',
    '```\n!!! note\n{% tab %} [[a]] %% b %%\n--8<-- "a.md"\n```',
  ])('leaves %j as it is', async (source) => {
    expect(await textOf('a.md', source)).toBe(source);
  });
});

it("makes sections of Sphinx's terms, and labels of its tabs", async () => {
  const source = 'API\n===\n\n.. py:function:: cool(n)\n\n   Runs.\n\n.. tab:: Mac\n\n   Drag.';
  expect((await contentOf('a.rst', source)).chunks).toEqual([
    { heading: 'API > cool(n)', text: 'Runs.' },
    { heading: 'API', text: '**Mac**\n\nDrag.' },
  ]);
});

it.each([
  ['a.md', '## Fees\n\nNone.\n\n### Cards\n\nNone.', 'Fees'],
  ['a.md', '---\ntitle: Fees\n---\n# {{ $frontmatter.title }}\nNone.', 'Fees'],
  ['a.html', '<title>Fees | Shop</title><meta property="og:title" content="Fees"><p>None.', 'Fees'],
  ['index.html', '<h1>Index</h1><p>Welcome.', 'Index'],
])('takes the title of %s from %j', async (name, source, title) => {
  expect((await contentOf(name, source)).title).toBe(title);
});

it.each([
  ['a.md', '+++\ndraft = true # soon\n+++\nText', /draft/],
  ['a.mdx', '---\npublished: false\n---\nText', /draft/],
  ['a.html', '<h1>Index</h1><table class="genindextable"><tr><td>abs</table>', /index of keywords/],
  ['a.html', '<meta http-equiv="Refresh" content="0; url=/b"><p>Redirecting', /redirects/],
  ['a.json', '[{"from": ["/a"], "to": "/b", "permanent": true}]', /redirects/],
])('leaves out %s', async (name, source, reason) => {
  expect(await reasonOf(name, source)).toMatch(reason);
});

const PIECES =
  String.raw`# |## |${'```'}|~~~|~~|!!! note|=== "a"|:::|::: tip|> [!a]|{% tab title="a" %}|{% endtab %}|{%|%}|{{<|>}}|[[|]]
  |![[a]]|[a](|)|[a]: /b|<Tab |<Tabs values={[|</Tab>|/>|>|{|}|"|'|=|<!--|-->|%%|<table>|</table>|<tr>|<td colspan=3>|<td rowspan=0>
  |<del>|</del>|<a href="%">|<svg>|<dl><dt class=sig>|<div role=tablist>|<p role=tab>|<p role=tabpanel>|<b data-cfemail=z>|---|===|+--+
  |.. include:: a|.. function:: |.. list-table::|* - |::|import A from './a.mdx'|<A />|--8<-- "a"|\|&#0;|word|é|9`
    .split(/\s*\n\s*\||\|/)
    .concat('|', '|-|', '\n', '\n', '\n\n', '\n    ', ' ', '\ud800');

it.each(['md', 'mdx', 'html', 'rst', 'txt'])(
  'reads any jumble of markup in a .%s file',
  async (extension) => {
    const jumble = fc.array(fc.constantFrom(...PIECES), { maxLength: 60, size: 'max' });
    const place = { path: `a.${extension}`, baseUrl: 'https://a.example/', linkStyle: 'page' } as const;
    const holds = fc.asyncProperty(jumble, async (pieces) => {
      const reading = await readDocument(place.path, Buffer.from(`Start\n\n${pieces.join('')}`), place);
      if (reading.kind === 'skipped') throw new Error(reading.reason);
      expect(JSON.stringify(reading.content.chunks)).toContain('Start');
      for (const { text } of reading.content.chunks) expect(text.length).toBeLessThanOrEqual(1400);
    });
    await fc.assert(holds, { seed: 17, numRuns: 300 });
  },
);
