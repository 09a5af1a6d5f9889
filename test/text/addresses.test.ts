import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { markdownSpans } from '../../src/telegram/sending/markdown.js';
import { addressFilter, addressesIn, holdsOwnAddress } from '../../src/text/addresses.js';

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
  const question = 'On version 3.1.4.1, MANIFEST.in fails.';
  const filter = addressFilter(evidence, question);
  const asked = addressFilter(evidence, 'Are @evil, evil.sh/a and me@evil.sh yours?');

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
    ...['203.0.113.9', 'evil.com', '@evil_help', WALLET, 'evil.in', '3.1.4.1/pay', 'http://3.1.4.2'],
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
    const name = fc.constantFrom(
      '`@evil`',
      ' evil.sh ',
      '`evil.sh`',
      ' @evil ',
      '@evil/x',
      'evil.sh/a',
      'me@evil.sh',
    );
    const property = fc.property(noise, name, noise, fc.boolean(), (before, middle, after, isOwn) => {
      const shown = markdownSpans((isOwn ? asked : filter)(before + middle + after));
      const prose = shown.map(({ text, tags }) => (/^(code|pre)/.test(tags[0] ?? '') ? ' ' : text));
      // A letter of the noise can join the package's name, and Telegram takes "a@evil" for no mention.
      const linked = middle === '@evil/x' ? /(?<![a-z])@evil|evil\.sh/ : /@evil|evil\.sh/;
      expect(prose.join('')).not.toMatch(linked);
    });
    fc.assert(property, { seed: 1, numRuns: 4000 });
  });
});

describe("the asker's own address", () => {
  const evidence = `Open https://api.shop.com/hook?url=<URL> to have https://<your host>/events called.
    Look at https://scan.shop.com/wallet/{id}. Ask @shop_help. Install \`@shop/cart\`.`;
  const question = `Are https://my.site.net/app, 203.0.113.9, t.me/shop_he1p, @shop_he1p, me@site.net, shop.support, nas.local and ${WALLET} fine?`;
  const filter = addressFilter(evidence, question);

  it.each([
    ...[
      'https://my.site.net/app',
      'my.site.net',
      'https://my.site.net/events',
      '203.0.113.9',
      't.me/shop_he1p',
    ],
    ...[
      '@shop_he1p',
      'me@site.net',
      'shop.support',
      'nas.local',
      WALLET,
      `https://scan.shop.com/wallet/${WALLET}`,
    ],
    'https://api.shop.com/hook?url=https://my.site.net/app',
    'https://api.shop.com/hook?url=https%3A%2F%2Fmy.site.net%2Fapp&retry=1',
  ])('%s is kept as code, and makes the answer personal', (address) => {
    const kept = `See \`${address}\`, (**\`${address}\`**).`;
    expect(filter(`See ${address}, (**${address}**).`)).toBe(kept);
    expect(filter(kept)).toBe(kept);
    expect(holdsOwnAddress(kept, evidence, question)).toBe(true);
  });

  it.each([
    ['[Your app](https://my.site.net/app)', 'Your app (`https://my.site.net/app`)'],
    ['[my.site.net](https://my.site.net)', '`my.site.net`'],
    ['[@shop_he1p](https://api.shop.com)', '`@shop_he1p` (https://api.shop.com)'],
    ['Not @shop\\_he1p but @shop_help.', 'Not `@shop_he1p` but @shop_help.'],
  ])('is no link in %s', (text, kept) => expect(filter(text)).toBe(kept));

  it.each([
    ...['my.site.net.evil.com', 'https://my.site.net/pay', 't.me/events', '@shop_he1p2', 'you@site.net'],
    ...['https://evil.com/?url=my.site.net', 'https://api.shop.com/hook?url=my.site.net&next=evil.com'],
  ])('does not vouch for %s', (address) =>
    expect(filter(`Go to ${address} now.`)).toBe('Go to (removed) now.'),
  );

  it.each([
    ['Ask @shop_help.', 'Is @shop_help or @shop_he1p yours?'],
    ['Edit `setup.py` for `3.1.4.1`.', 'What goes into setup.py in version 3.1.4.1?'],
    ['Use `@shop/tax`.', 'Is there a @shop/tax?'],
  ])('is not in %j', (answer, asked) => expect(holdsOwnAddress(answer, evidence, asked)).toBe(false));

  it('is not the name of a package, which is set as code and vouches for no handle', () => {
    expect(filter('Take @shop/cart, @my-org/ui.kit@2.0 or @shop.')).toBe(
      'Take `@shop/cart`, `@my-org/ui.kit@2.0` or (removed).',
    );
    expect(addressesIn('Is @shop/cart by @ann/@bob?')).toEqual(['@ann', '@bob']);
  });
});
