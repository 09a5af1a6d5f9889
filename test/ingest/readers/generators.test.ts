import { describe, expect, it } from 'vitest';
import { readDocument } from '../../../src/ingest/readers/index.js';
import { reasonOf, textOf } from './reading.js';

const flat = async (name: string, source: string) => (await textOf(name, source)).replaceAll('\n\n', '\n');

describe('what a generator shows', () => {
  it.each([
    [
      'tabs by their order',
      `<Tabs items={['npm', 'yarn']}>\n<Tabs.Tab>N</Tabs.Tab>\n<Tabs.Tab>Y</Tabs.Tab>\n</Tabs>`,
      '**npm**\nN\n**yarn**\nY',
    ],
    ['a drawn label', '<TabItem value="mac" label={<b>macOS</b>}>\nCmd\n</TabItem>', '**macOS**\nCmd'],
    ['the tabs of plugins', '::: tabs\n== npm\nN\n@tab yarn\nY\n:::', '**npm**\nN\n**yarn**\nY'],
    ['no tab outside a set', '== npm', '== npm'],
    [
      'a listing in a component',
      '<CodeBlock language="sh">\n{`a \\\\\n  <b>`}\n</CodeBlock>',
      '```sh\na \\\n  <b>\n```',
    ],
    ['a head', '<head>\n  <title>For search</title>\n</head>\n\nText', 'Text'],
    ['tracked changes', 'Pay {--$9--} {++$5++} {~~now~>later~~}.{>>ask Kim<<}', 'Pay $5 later.'],
    ['a shortcode in a sentence', 'A {{< glossary_tooltip text="Pod" term_id="pod" >}} runs.', 'A Pod runs.'],
    ['a shortcode whose name starts with "end"', '{{< endpoint path="/v1/lamps" >}}', 'path: /v1/lamps'],
    ['a switch', '{{< tabpane text=true >}}\nText\n{{< /tabpane >}}', 'Text'],
    [
      'generated reference',
      '::: lamp.Light\n    options:\n      show_source: false\n\nText',
      '`lamp.Light`\nText',
    ],
    ['a hard break', 'One\\\nTwo', 'One\nTwo'],
    [
      'a home page',
      '---\nhero:\n  tagline: Free\nfeatures:\n  - title: Fast\n    details: 2 s\n---\n',
      'Free\nFast: 2 s',
    ],
    ['an endpoint', '---\napi: POST /v1/lamps\n---\nText', '`POST /v1/lamps`\nText'],
  ])('in a source: %s', async (_, source, shown) => {
    expect(await flat('a.mdx', source)).toBe(shown);
  });

  it.each([
    ['<style>.c3{text-decoration:line-through}</style><p><span class="c3">$9</span> $5', '$5'],
    ['<p><span class="price--old">$30</span><span>$20</span>', '$20'],
    ['<p><math><mfrac><mi>a</mi><mn>2</mn></mfrac><annotation>\\frac a2</annotation></math>', 'a/2'],
    ['<ol><li value="7">Seven<li>Eight</ol>', '7. Seven\n8. Eight'],
    ['<table><tr><th>A<th>B<tr><td>C<td><span aria-label="No">—</span></table>', '| C | No |'],
  ])('on a built page: %s', async (source, shown) => {
    expect((await flat('a.html', source)).replace(/^[^]*--- \|\n/, '')).toBe(shown);
  });

  it('includes the files between two pairs of scissors, but none that is commented out', async () => {
    const source = Buffer.from('--8<--\none.md\n;two.md\n--8<--');
    const { lookups } = await readDocument('a.md', source, { path: 'a.md' });
    expect(lookups).toEqual(['["text","path","a.md","one.md"]']);
  });
});

describe('what a generator keeps back', () => {
  it('knows a draft by front matter in JSON', async () => {
    expect(await reasonOf('a.md', '{\n  "title": "Next",\n  "draft": true\n}\n\nText')).toBe('it is a draft');
  });

  it.each([
    '<head><meta name="robots" content="noindex, nofollow" /></head>\n\nText',
    '---\nsearch:\n  exclude: true\n---\nText',
    '---\nbuild:\n  render: never\n---\nText',
  ])('takes %j for noindex', async (source) => {
    expect(await readDocument('a.md', Buffer.from(source))).toMatchObject({ noindex: true });
  });

  it("takes noindex from an AsciiDoc page's front matter too", async () => {
    const source = Buffer.from('---\nnoindex: true\n---\n= Page\n\nText');
    expect(await readDocument('a.adoc', source)).toMatchObject({ noindex: true });
  });
});
