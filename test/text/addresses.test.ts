import { expect, it } from 'vitest';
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
