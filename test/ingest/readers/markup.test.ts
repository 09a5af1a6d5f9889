import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { contentOf, textOf } from './reading.js';

describe('Markdown', () => {
  it.each([
    [
      '---\ntitle: Set up\nurl: https://lantern.example/a\n---\n# Other\nText',
      { title: 'Set up', url: 'https://lantern.example/a' },
    ],
    ['+++\ntitle = "Set up"\n+++\nText', { title: 'Set up' }],
    ['---\ntitle: FAQ: billing\nurl: javascript:go()\n---\nText', { title: 'FAQ: billing' }],
    ['## Second\n\nText\n\nFirst\n=====\nText', { title: 'First' }],
    ['<h1 align="center">Lantern</h1>\n\nText', { title: 'Lantern' }],
    [
      '# **The** `__init__` [file](a.md) \\(old\\)<a name="x"></a> {#id}\nText',
      { title: 'The __init__ file (old)' },
    ],
    ['```sh\n# comment\n```', { title: 'read.me' }],
  ])('takes its title and link from %j', async (source, expected) => {
    const { title, url } = await contentOf('docs/read.me.MD', source);
    expect({ title, url }).toEqual(expected);
  });

  it.each([
    ['Use user\\-defined tags \\(max\\_len\\)\\.', 'Use user-defined tags (max_len).'],
    [
      'See [setup](../setup.md#a), [top](#top) and [us](https://a.example/x_(y) "Us").',
      'See setup, top and [us](https://a.example/x_(y)).',
    ],
    [
      'Ask [us][1] or [them].\n\n[1]: https://a.example\n[them]: ./them.md',
      'Ask [us](https://a.example) or them.',
    ],
    ['![The sign](data:image/png;base64,AAAA) is lit<!-- check -->.', 'The sign is lit.'],
    ['One\n\n<!--\n# Draft\n\nHidden\n-->\nTwo', 'One\n\nTwo'],
    [
      '<details><summary>Why?</summary>\n\nPress <kbd>F1</kbd> &amp; wait.\n</details>',
      'Why?\n\nPress F1 & wait.',
    ],
    ['|  a   |  b |\n|:----|---:|\n| `x\\|y`   |  2<br>3 |', '| a | b |\n| --- | --- |\n| `x\\|y` | 2 3 |'],
    ['<table>\n<tr><th>a<th>b\n\n<tr><td>1<td>2\n</table>', '| a | b |\n| --- | --- |\n| 1 | 2 |'],
    ['1. Run:\n\n    ```sh\n    a\n      b\n    ```', '1. Run:\n\n```sh\na\n  b\n```'],
    ['---\nNot front matter, only prose.\n\n---\nMore', 'Not front matter, only prose.\n\nMore'],
    ['```\ngo\n```<a name="next"></a>\n\nDone\\.', '```\ngo\n```\n\nDone.'],
    ['```\nnever closed\n', '```\nnever closed\n```'],
  ])('cleans %j', async (source, expected) => {
    expect(await textOf('a.md', source)).toBe(expected);
  });

  it.each([
    'If a < b and c > d, send <your-token> to <table> as List<String>, or items[0][1].',
    'Keep `a\\.b <b>x</b> [c](d) &amp; <!-- e -->` as it is.',
    '````md\n# Not a heading\n```js\nimport a from "b";  \n\n\n<!-- \\. -->\n```\n````',
    'Run:\n\n    grep a\\.b [x](y)',
    '1\\. Not a list, 2 \\* 3',
    'An open <!-- comment stays.',
  ])('leaves %j as it is', async (source) => {
    expect(await textOf('a.md', source)).toBe(source);
  });

  it('keeps the text inside MDX components and drops the code around it', async () => {
    const source = `import Tabs from '@theme/Tabs';\nexport const a = {\n  b: 1,\n};\n\n{/* draft */}\n<Tabs values={[{ a: () => 1 }]}>
  <TabItem value="l"\n    label="Linux">\n\n    Send <Token> to [it](a.md).\n\n  </TabItem>\n</Tabs>\n\n:::tip\nBe quick.\n:::`;
    expect(await textOf('a.mdx', source)).toBe('**Linux**\n\nSend <Token> to it.\n\n**Tip**\nBe quick.');
  });
});

describe('plain text', () => {
  it('has no markup', async () => {
    const source = '# root only\nCopy C:\\temp\\.cache to <b>[x](y)</b>';
    expect(await contentOf('a.txt', source)).toEqual({ title: 'a', chunks: [{ heading: '', text: source }] });
  });
});

describe('HTML', () => {
  it.each([
    '<nav>Menu</nav><div>Sale!</div><main><script>a()</script><p>Open at 9.</p><button>Copy</button></main>',
    '<HEAD><TITLE>T</TITLE><STYLE>p{}</STYLE><BODY><header>Shop</header><DIV CLASS="sidebar">Sale</DIV><P>Open at 9.<footer>©</footer>',
    '<ul><li><a href="/a">One</a><li><a href="/b">Two</a><li><a href="/c">Three</a></ul><div class="has-sidebar">Open\n at 9.</div>',
    '</body></html>Open&nbsp;at 9.<p hidden>Old</p><!-- note -->',
  ])('keeps only the content of %j', async (source) => {
    expect(await textOf('a.html', source)).toBe('Open at 9.');
  });

  it('keeps answers and tabs that a click reveals', async () => {
    const source =
      '<div class="accordion"><button>Is it free?</button><div hidden>Yes.</div></div><div role="tabpanel" hidden>Linux</div>';
    expect(await textOf('a.html', source)).toBe('Is it free?\n\nYes.\n\nLinux');
  });

  it('repeats a cell that spans rows', async () => {
    const source = '<table><tr><th>OS<th>Bits<tr><td rowspan=2>Linux<td>32<tr><td>64</table>';
    expect(await textOf('a.html', source)).toBe(
      '| OS | Bits |\n| --- | --- |\n| Linux | 32 |\n| Linux | 64 |',
    );
  });

  it('reads highlighted code line by line, without line numbers', async () => {
    const source =
      '<table><tr><td class="linenos"><pre>1\n2</pre><td><pre class="language-js"><div>if (a &lt; b)</div><div>  <b>go</b>();<br></div></pre></table>';
    expect(await textOf('a.html', source)).toBe('```js\nif (a < b)\n  go();\n```');
  });

  it('goes by the declared charset and falls back on the title element', async () => {
    const page = iconv.encode(
      '<meta charset="iso-8859-7"><title>Ώρα</title><h2>A<a href="#a">&para;</a></h2>B',
      'iso-8859-7',
    );
    expect(await contentOf('a.htm', page)).toEqual({ title: 'Ώρα', chunks: [{ heading: 'A', text: 'B' }] });
  });
});

describe('reStructuredText', () => {
  it.each([
    [
      'Use :func:`~a.b`, :ref:`this <x>`, |v| and Forum_.\n\n.. |v| replace:: 2.1\n.. _Forum: https://a.example',
      'Use `a.b`, this, 2.1 and [Forum](https://a.example).',
    ],
    ['Run::\n\n    a ``b``\n      c\n\nDone.', 'Run:\n\n```\na ``b``\n  c\n```\n\nDone.'],
    [
      '.. A comment\n   goes on\n\n.. toctree::\n\n   a\n\n.. warning:: Hot\n   to touch.',
      '**Warning:** Hot\nto touch.',
    ],
    ['#. Run:\n\n   .. code-block:: sh\n      :linenos:\n\n      go', '1. Run:\n\n```sh\ngo\n```'],
    [
      '+------+---+\n| 名前 | b |\n+======+===+\n| one  | 1 |\n| more |   |\n+------+---+',
      '| 名前 | b |\n| --- | --- |\n| one more | 1 |',
    ],
    [
      '.. list-table::\n   :header-rows: 1\n\n   * - a\n     - b\n   * -\n     - two\n       lines',
      '| a | b |\n| --- | --- |\n|  | two lines |',
    ],
  ])('reads %j', async (source, expected) => {
    expect(await textOf('a.rst', source)).toBe(expected);
  });
});
