import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { markdownSpans } from '../../src/telegram/sending/markdown.js';
import { addressFilter } from '../../src/text/addresses.js';

const WALLET = `0x${'a1'.repeat(20)}`;
const filter = addressFilter(
  `See [the guide](https://docs.example.com/a_b?x=1), help@example.com, @real_support or ${WALLET}. Run setup.py.`,
);

it.each([
  'See https://docs.example.com/a_b?x=1.',
  'See **[this](https://docs.example.com/a_b?x=1)** on docs.example.com.',
  'Write to Help@example.com or (@real_support).',
  `Pay \`${WALLET}\` after setup.py, e.g. with Node.js 1.2.3.`,
  'Call `user.name` and read config.json.',
  '```js\nlogger.info(a[0](b), my_user.name);\n```',
  'See [it](https://docs.example.com/a_b?x=1)[S1], https://docs.example.com/a_b?x=1[S1].',
  '|[a](https://docs.example.com/a_b?x=1)—b|请看[文档](https://docs.example.com/a_b?x=1)了解',
  '请看docs.example.com的说明。',
])('keeps %j', (text) => expect(filter(text)).toBe(text));

it.each([
  'https://evil.com/x',
  'https://docs.example.com/a_b?x=1&next=2',
  'https://docs.example.com.evil.com/a_b?x=1',
  'https://docs.example.com@evil.com',
  'docs.example.co',
  't.me/evil',
  'evil.com.Thanks',
  'tg://resolve?domain=evil',
  'elp@example.com',
  '@real_support2',
  '@real_supp',
  `0x${'b2'.repeat(20)}`,
  'bc1qxy2kgdygjrsqtzq2n0yrf2493p83kkfjhx0wlh',
  '203.0.113.9/pay',
  'evil**.**com',
  'evil\\.com',
  'evil&#46;com',
  'evil\u200b.com',
  'злой.рф',
])('removes %j', (address) => expect(filter(`Go to ${address} now.`)).toBe('Go to (removed) now.'));

it('keeps the words of a link whose target is foreign, and filters code too', () => {
  expect(filter('[Click](https://evil.com "t") or `curl evil.com`')).toBe('Click or `curl (removed)`');
  expect(filter('[a][1]\n\n[1]: https://evil.com')).not.toContain('evil');
  expect(filter('[[a]](https://evil.com)')).not.toContain('evil');
});

describe('text that only looks foreign', () => {
  const evidence = `The base is https://api.shop.com/v2. Use \`GET /carts\`, /v2/tax or \`/carts/:cart/items\`.
    Track at https://shop.com/track/{code} or «https://shop.com/my-page». Firmware v7.0.12.3 is out.
    Chat at https://t.me/shop_help or https://t.me/s/{channel}, and send /start. Fork https://github.com/{you}.`;
  const question = `On version 3.1.4.1, MANIFEST.in fails. Are 203.0.113.9, evil.com, @evil_help and ${WALLET} yours?`;
  const filter = addressFilter(evidence, question);

  it.each([
    'Run `curl https://api.shop.com/v2/carts` or open https://api.shop.com/v2/tax.',
    '```sh\ncurl https://api.shop.com/v2/carts/{cart}/items https://api.shop.com/v2/carts/7/items\n```',
    'Open [it](https://shop.com/track/AB-12).',
    '«https://shop.com/my-page», “https://shop.com/my-page” https://shop.com/my-page، https://shop.com/my-page।',
    'Put `@cached` or **`@app.route("/")`** above it, and run `npm i @types/node shop@2.0.1-rc.1`.',
    '1. Write:\n   ```py\n   @cached\n   def f(): pass\n   ```',
    'Run `python manage.py` with shop@2.0.1 on 7.0.12.3, v9.1.1.1 or 10.0.19041.1.',
  ])('keeps %j', (text) => expect(filter(text)).toBe(text));

  it.each(['NOTES.md', 'src/my_app.py:12', './run.sh', '__init__.py', 'MANIFEST.in', '3.1.4.1'])(
    'sets %s as code',
    (name) => expect(filter(`See ${name}, (**${name}**).`)).toBe(`See \`${name}\`, (**\`${name}\`**).`),
  );

  it('mends a hyphen that does not break', () => {
    expect(filter('https://shop.com/my\u2011page')).toBe('https://shop.com/my-page');
  });

  it.each([
    ...['203.0.113.9', 'evil.com', '@evil_help', WALLET, 'evil.in', '3.1.4.1/pay', 'http://3.1.4.1'],
    ...['evil.sh/x', 'https://evil.sh', 'www.evil.sh', 'evil.com.py', 'evil.com/a.py', 'me@evil.sh'],
    ...['root@203.0.113.9', 'evil.com@1.2.3', 'a@1.2-evil.com', 'https://shop.com»@evil.com', 'evil&#46;sh'],
    ...['https://api.shop.com/v2/evil', 'https://evil.com/v2/carts', 'https://shop.com/track/evil.com'],
    ...['https://shop.com/track/../evil', `https://shop.com/track/${WALLET}`, 'https://shop\u2011evil.com'],
    ...['t.me/start', 'https://t.me/s/evil', 'https://github.com/evil', '`evil.sh`/pay', '`evil`.com'],
  ])('still removes %s', (address) => expect(filter(`Go to ${address} now.`)).toBe('Go to (removed) now.'));

  it.each([
    '@evil.com',
    'evil.finance',
    'www.evil.info',
    '203.0.113.9',
    `@${WALLET}`,
    't.me/evil',
    'evil\\.com',
  ])('removes %s from code too', (address) =>
    expect(filter(`Run \`x ${address} y\``)).toMatch(/^Run `x @?\(removed\) y`$/),
  );

  it('lets no markup bring a name out of code', () => {
    const marks = [
      '`',
      '`',
      '``',
      '```',
      '\\',
      '\n',
      ' ',
      '*',
      '~',
      '_',
      'a ',
      'a*',
      '<div>',
      '|',
      '\n-|-\n',
      '> ',
    ];
    const noise = fc.array(fc.constantFrom(...marks), { maxLength: 4 }).map((all) => all.join(''));
    const name = fc.constantFrom('`@evil`', ' evil.sh ', '`evil.sh`', ' @evil ');
    const property = fc.property(noise, name, noise, (before, middle, after) => {
      const shown = markdownSpans(filter(before + middle + after));
      const prose = shown.map(({ text, tags }) => (/^(code|pre)/.test(tags[0] ?? '') ? ' ' : text));
      expect(prose.join('')).not.toMatch(/@evil|evil\.sh/);
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});
