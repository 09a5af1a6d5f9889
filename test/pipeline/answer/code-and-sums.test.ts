import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { supportCheck } from '../../../src/pipeline/answer/check.js';
import { Config } from '../../../src/platform/config.js';
import { lexiconSchema } from '../../../src/text/lexicon.js';
import { openWorld, REFUND } from '../../rigs/assistant.js';

const check = supportCheck(new Config(undefined).yaml('lexicon.yaml', lexiconSchema));
const fenced = (language: string, ...lines: string[]) => ['```' + language, ...lines, '```'].join('\n');

describe('code', () => {
  const known = `Install @shop/cart or shop-sdk. A session holds a Client. Call client.orders.create({ amount, currency: "eur" }),
    client.on("order:paid") or client.get_order(order_id, timeout=30). An order has a total and lines.
    Run shop sync --folder DIR --name NAME with SHOP_TOKEN set, or POST to https://api.shop.com/orders.`;

  it.each([
    fenced(
      'ts',
      'import { Client } from "@shop/cart";',
      'import { readFile } from "node:fs/promises";',
      'interface Basket { price: number }',
      'const shopClient = new Client(process.env.MY_SECRET); //made once',
      'async function pay(basket: Basket, done: () => void) {',
      '  try {',
      '    const created = await shopClient.orders.create({ amount: basket.price * 100, currency: "eur" });',
      '    for (let index = 0; index < created.lines.length; index++) console.log(`Line ${index + 1} is paid`);',
      '    done(await readFile("receipt.txt", "utf8"));',
      '  } catch (err) { throw new Error(err.message); }',
      '}',
      'shopClient.on("order:paid", (paid) => pay(paid, () => console.log("thanks")));',
    ) + '\nHere `shopClient` is yours, and `created.total` needs `await` and `try/catch`.',
    fenced(
      'python',
      'import os, json',
      'from shop import Client as Shop',
      'WANTED = "abc"',
      'def show(wanted, verbose=False):',
      '    found = Shop(os.environ["TOKEN"]).get_order(',
      '        wanted, timeout=30)  # may be slow',
      '    if found is not None:',
      '        print(f"It costs {found.total}", json.dumps([line for line in found.lines]))',
      'if __name__ == "__main__":',
      '    show(WANTED)',
    ),
    fenced(
      'go',
      'import "fmt"',
      'func main() {',
      '  got, err := client.get_order(id)',
      '  if err != nil { panic(err) }',
      '  fmt.Println(got.Total)',
      '}',
    ),
    fenced(
      'java',
      'public static void main(String[] args) {',
      '  Client shopper = new Client();',
      '  System.out.println(shopper.orders);',
      '}',
    ),
    fenced('php', '$made = $client->orders->create(["amount" => $price]);', 'echo $made->total;'),
    fenced(
      'bash',
      'npm install --save @shop/cart shop-sdk',
      'TARGET=./backup',
      'export SHOP_TOKEN=abc',
      'mkdir -p "$TARGET" && shop sync --folder "$TARGET" \\',
      '  --name nightly | grep -i failed > out.log 2>&1',
    ),
    fenced(
      'sh',
      `curl -sS -X POST https://api.shop.com/orders -H "Content-Type: application/json" -d '{"currency": "eur"}' | jq .total`,
    ),
    fenced('yaml', 'name: Corner shop', 'currency: eur # or another', 'sync: true'),
    fenced('sql', "SELECT sum(total) AS spent FROM orders WHERE currency = 'usd' ORDER BY spent"),
    'Write `const mine = await client.get_order(wantedId)`.',
  ])('may have its own variables and its language: %s', (answer) => expect(check(answer, known)).toEqual([]));

  it.each([
    [fenced('js', 'const refund = await client.orders.refund(id);'), 'refund'],
    [fenced('js', 'client.orders.delete(id);'), 'delete'],
    [fenced('js', 'const options = {', '  amount,', '  retries: count };'), 'retries'],
    [fenced('js', 'client.orders.create({ amount, coupon });'), 'coupon'],
    [fenced('js', 'client.orders.create({ currency: "gbp" });'), 'gbp'],
    [fenced('js', 'client.on("order:shipped", handle);'), 'shipped'],
    [fenced('js', 'if (isPaid(order)) { show = new Client(); }'), 'ispaid'],
    [fenced('js', 'const pool = new ClientPool();'), 'clientpool'],
    [fenced('js', 'console.log(`It is ${order.discount}`);'), 'discount'],
    [fenced('js', 'import {Wallet} from "@shop/cart";'), 'wallet'],
    [fenced('js', 'import session from "@shop/session";'), '@shop/session'],
    [fenced('js', 'const cart = require("shop-cart");'), 'shop-cart'],
    [fenced('python', 'client.get_order(wanted, verify=False)'), 'verify'],
    [fenced('python', 'client.get_order(wanted, timeout=90)'), '90'],
    [fenced('python', 'import shoptools'), 'shoptools'],
    [fenced('python', 'SHOP_DEBUG = True'), 'shop_debug'],
    [fenced('rust', 'let all = client.list_orders().await.unwrap();'), 'list_orders'],
    [fenced('sh', 'shop sync --force'), '--force'],
    [fenced('sh', 'cd work && shop purge'), 'purge'],
    [fenced('sh', 'export SHOP_REGION=$HOME'), 'shop_region'],
    [fenced('sh', 'pip install shop-sdk-sync'), 'shop-sdk-sync'],
    [fenced('sh', `curl https://api.shop.com/orders -d '{"coupon": true}'`), 'coupon'],
    [fenced('json', '{ "currency": "eur", "locale": null }'), 'locale'],
    [fenced('sql', 'SELECT tax FROM orders'), 'tax'],
    ['Call `client.cancel()`.', 'cancel'],
    ['Take @shop/orders.', '@shop/orders'],
  ])('is caught in %s', (answer, name) => expect(check(answer, known)).toEqual([name]));
});

describe('a sum', () => {
  const known = `The fee is 0.5 USDT or 2%. A seat is $15 a month, less 20% for a year. A file takes 512 MB and 45 minutes.
    Families: 2 adults + 3 children = $50. The limit is 1,500.
    I have 100 USDT, 3 seats and 4 files, since 2026-12-24, for 14 days. How many hours?`;

  it.each([
    '100 - 0.5 = 99.5 USDT.',
    'You get **99.5 USDT**: `100 − 0.5 = 99.5`.',
    'You get 99.5 USDT (100 USDT minus the fee of 0.5 USDT).',
    'Вы получите 100 – 0,5 = 99,5 USDT.',
    '你会收到100-0.5=99.5 USDT。',
    '١٠٠ - ٠٫٥ = ٩٩٫٥',
    '- 100 (amount) - 0.5 (fee) = **99.50**',
    '2% of 1,500 is 30, so 1,500 - 30 = 1,470.',
    '1.500 × 2 % = 30 und 1 500 + 30 = 1.530',
    '100 - 2% = 98',
    '100 - (100 × 2%) = 100 - 2 = 98',
    '100 + 20 (20% of 100) = 120',
    '100 × 2%\n= 2 + 0.5\n= 2.5',
    'The price of 3 seats = 3 x $15/month \\* 12 months = $540, and $540 × 0.8 = $432.',
    '$15 × (1 - 20%) = $12',
    'For 3 seats - 3 * 15 = 45',
    '100 / 3 = 33.33, or 100/3 ≈ 33.',
    '1,500 ÷ 14 ≈ 107.14, rounded up to 108.',
    '15 / 100 × 100 = 15%, and 3 / 4 = 75%.',
    '4 × 512 MB = 2 GB, in 4 × 45 minutes = 180 minutes = 3 hours.',
    '3 - 15 = -12',
    '2026-12-24 + 14 days = 2027-01-07',
    '2 adults + 3 children = $50, and 3 - 4 seats = 45 minutes.',
  ])('passes as %j', (answer) => expect(check(answer, known)).toEqual([]));

  it.each([
    ['100 - 0.5 = 99.4', '99.4'],
    ['100 - 0.5 = 99', '99'],
    ['100 - 0.5 = 100 USDT', '100'],
    ['3 × $15 = $50', '50'],
    ['100 + 3 × 4 = 412', '412'],
    ['2% of 1,500 is 300.', '300'],
    ['100 / 3 = 33.4', '33.4'],
    ['100 / 3 ≈ 40', '40'],
    ['4 × 45 minutes = 180 hours', '180'],
    ['100 - 0.7 = 99.3', '0.7'],
    ['15 × 9 = 135', '9'],
    ['You get 99.5 USDT.', '99.5'],
    ['100 - 0.5 = 99.5, within 36 hours.', '36'],
    ['3 hours × 60 = 180 minutes, or 60 days.', '60'],
    ['A word about fees: 100 minus 0.5 equals 99.', '99'],
    ['It takes 14-3 days, so 11.', '11'],
  ])('is caught as %j', (answer, number) => expect(check(answer, known)).toContain(number));

  it('passes exactly when it is right', () => {
    const whole = fc.integer({ min: 2, max: 999 });
    const property = fc.property(whole, whole, whole, fc.integer({ min: -2, max: 2 }), (a, b, c, error) => {
      const flagged = check(`(${a} + ${b}) × ${c} = ${(a + b) * c + error}`, `${c}, then ${b}, then ${a}`);
      expect(flagged.length > 0).toBe(error !== 0);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });
});

it.each(['Two refunds take 5 + 5 = 10 days.', fenced('js', 'const waited = await refund.days;')])(
  'sends and caches %j as it was written',
  async (reply) => {
    const { assistant, gemini } = await openWorld();
    gemini.script = ({ task }) => (task === 'generate' ? `${reply}\n[S1]` : undefined);
    expect((await assistant.ask(REFUND)).text).toBe(`${reply}\n[1]`);
    expect(gemini.take().filter((task) => task === 'generate')).toHaveLength(1);
    expect((await assistant.ask(REFUND)).cache).toBe('exact');
  },
);
