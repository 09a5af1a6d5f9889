import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { delimiter, join } from 'node:path';
import { chromium, type BrowserContextOptions } from 'playwright-core';
import { expect, it, onTestFinished, vi } from 'vitest';
import { openWorld, REFUND, RESET, RESET_AGAIN, UNKNOWN, UNKNOWN_AGAIN } from '../rigs/assistant.js';
import { API_TOKEN, ROOT } from '../rigs/environment.js';
import { serveHttp } from '../rigs/http.js';
import { listenOnLoopback } from '../rigs/ports.js';
import { closing } from '../rigs/scope.js';

const onPath = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
  process.env.PATH!.split(delimiter).map((folder) => join(folder, name)),
);
const executablePath = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));

async function openDashboard(options: BrowserContextOptions = {}) {
  if (!executablePath) throw new Error('These tests need Chromium on PATH, or its path in CHROMIUM.');
  const world = await openWorld({ apiToken: API_TOKEN });
  const origin = `http://127.0.0.1:${closing(await serveHttp(world.assistant, { port: 0 })).port}`;
  const browser = closing(await chromium.launch({ executablePath, args: ['--disable-quic'] }));
  const page = await browser.newPage(options);
  const trouble: string[] = [];
  page.on(
    'request',
    (request) => request.url().startsWith('http://127.0.0.1:') || trouble.push(request.url()),
  );
  page.on('pageerror', (error) => trouble.push(error.message));
  page.on('console', (message) => /Content Security/.test(message.text()) && trouble.push(message.text()));
  const signIn = async (token = API_TOKEN) => {
    await page.goto(`${origin}/dashboard`);
    await page.getByLabel('API token').fill(token);
    await page.getByRole('button', { name: 'Sign in' }).click();
  };
  return {
    ...world,
    origin,
    page,
    trouble,
    signIn,
    text: (selector: string) => expect.poll(() => page.locator(selector).innerText()),
  };
}

it('shows nothing before the sign-in, or after the sign-out', async () => {
  const { page, signIn, text, origin } = await openDashboard();
  await signIn('wrong');
  await text('[role=alert]').toContain('not the API_TOKEN');
  await signIn();
  await text('#health').toMatch(/Telegram: off\s+Redis: up/);
  await page.getByRole('button', { name: 'Sign out' }).click();
  await page.getByLabel('API token').waitFor();
  expect((await page.goto(`${origin}/dashboard/data`))!.status()).toBe(401);
});

it("tries a question, shows its stages, and keeps users' text as text", async () => {
  const { page, signIn, text, assistant, gemini, trouble } = await openDashboard();
  const markup = '<img src=x onerror="document.title=name"><script>zebra()</script>';
  await assistant.ask(markup);
  gemini.script = ({ task }) => (task === 'generate' ? `${markup} [S1]` : undefined);
  await signIn();
  await page.getByLabel('Question').fill(REFUND);
  await page.getByRole('button', { name: 'Ask' }).click();
  await text('#trial').toMatch(/<img[^]*billing.md[^]*relevancy[^]*generation\s+1 miss/);
  await text('#gaps').toContain(markup);
  expect([await page.locator('main img, main script').count(), await page.title(), trouble]).toEqual([
    0,
    'askonce',
    [],
  ]);
});

it('answers, dismisses, edits, searches, downloads and syncs', async () => {
  const { page, signIn, text, assistant, docs, trouble } = await openDashboard();
  const press = (list: string, name: string) =>
    page.locator(list).getByRole('button', { name }).first().click();
  const downvote = async (asked: string) => {
    const { question, answer } = await assistant.answer(asked);
    await assistant.vote(
      { id: asked, kind: answer.kind, question: question! },
      { id: '1', asked: false },
      false,
    );
  };
  for (const question of [UNKNOWN, UNKNOWN, RESET]) await assistant.ask(question);
  await downvote(REFUND);
  await signIn();
  await text('#overview').toMatch(/Questions\s+4[^]*Answered\s+50%[^]*0 up, 1 down[^]*on ingest/);
  await text('#alerts').toContain('2 gaps to answer');

  // By keyboard alone.
  const answer =
    '**No**: [see](https://example.com/z) [run](javascript:alert(1)) ![x](https://example.com/x.png) <b>b</b>';
  await page.locator('#gaps button').first().focus();
  await page.keyboard.press('Enter');
  await page.keyboard.insertText(answer);
  await page.keyboard.press('Control+Enter');
  await text('#curated').toContain(UNKNOWN);
  expect((await assistant.ask(UNKNOWN)).text).toBe(answer);
  expect(await page.locator('#gaps :focus').count()).toBe(1);
  await page.keyboard.press('Enter');
  await text('#gaps').toContain('5 business days');
  await press('#gaps', 'Dismiss');
  await text('#gaps').toContain('no open gaps');

  await page.locator('#curated summary').click();
  await text('#curated .answer').toBe('No: see run x <b>b</b>');
  expect(await page.locator('#curated .answer :is(strong, a, img, b)').allInnerTexts()).toEqual([
    'No',
    'see',
    'x',
  ]);
  await downvote(UNKNOWN);
  await page.getByLabel('Period').selectOption('30');
  await expect.poll(() => page.locator('#days div').count()).toBe(30);
  await press('#flagged', 'Dismiss');
  await expect.poll(() => assistant.flaggedAnswers()).toEqual([]);

  await press('#curated', 'Edit');
  await page.locator('dialog [name=answer]').fill(' ');
  await press('dialog', 'Save');
  await text('dialog [role=alert]').toBe('The answer is empty.');
  await page.locator('dialog [name=answer]').fill('Never.');
  await press('dialog', 'Save');
  await expect.poll(() => assistant.curatedAnswers()).toMatchObject([{ answer: 'Never.' }]);
  await press('#answers', 'Add');
  await page.locator('dialog [name=question]').fill('Are you open?');
  await page.locator('dialog [name=answer]').fill('Always.');
  await press('dialog', 'Save');
  await text('#curated').toContain('Are you open?');
  page.once('dialog', (confirmation) => void confirmation.accept());
  await press('#curated', 'Forget');
  await expect.poll(() => assistant.curatedAnswers()).toMatchObject([{ answer: 'Never.' }]);

  await page.getByLabel('Order').selectOption('asked');
  await text('#questions li >> nth=0').toMatch(/zebras[^]*4 times/);
  await page.getByLabel('Search the log').fill('refund');
  await text('#questions').toMatch(/^How long does a refund take\?\s+Answered\s+1 down\s+[^\n]+$/);
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByText('Download CSV').click(),
  ]);
  expect(readFileSync(await download.path(), 'utf8')).toMatch(
    /"downvotes"\r\n"[^"]+","How long[^]*,1,0,1\r\n$/,
  );

  writeFileSync(join(docs, 'broken.json'), '{');
  await press('#documents', 'Sync');
  await page.locator('#sources summary').click();
  await text('#documents').toMatch(/last synced[^]*1 file skipped\s+broken.json: /);
  expect(trouble).toEqual([]);
});

it('unlinks a pair on "Not the same", and not for another site', async () => {
  const { page, signIn, text, assistant, origin } = await openDashboard();
  for (const question of [RESET, RESET_AGAIN]) await assistant.ask(question);
  await signIn();
  await text('#matches').toContain(`answered as: ${RESET}`);

  // Another port of the same host is same-site, so the cookie goes along.
  const field = `${JSON.stringify({ question: RESET_AGAIN, matched: RESET }).slice(0, -1)},"x":"`;
  const form = `<form method="post" enctype="text/plain" action="${origin}/dashboard/unlink"><input name='${field}' value='"}'><button>Go</button></form>`;
  const other = closing(
    createServer((_, response) => response.setHeader('content-type', 'text/html').end(form)),
  );
  await page.goto(`http://127.0.0.1:${await listenOnLoopback(other)}`);
  await page.getByRole('button').click();
  await text('body').toContain('Cross-site requests are refused');
  expect((await assistant.ask(RESET_AGAIN)).cache).toBe('paraphrase');

  await page.goto(`${origin}/dashboard`);
  await page.getByRole('button', { name: 'Not the same' }).click();
  await text('#matches').toContain('No paraphrase');
  expect((await assistant.ask(RESET_AGAIN)).cache).toBe('none');
});

it.each([
  ['desktop', 'light', 1100, 'rgb(244, 245, 247)'],
  ['phone', 'dark', 360, 'rgb(17, 21, 27)'],
] as const)('fits a %s in %s, with no outside asset', async (device, colorScheme, width, background) => {
  const { page, signIn, text, assistant, trouble } = await openDashboard({
    colorScheme,
    viewport: { width, height: 800 },
  });
  const questions = [
    RESET,
    REFUND,
    RESET,
    UNKNOWN,
    RESET_AGAIN,
    'How do I install the SDK?',
    REFUND,
    UNKNOWN_AGAIN,
    'How do I close my account?',
    REFUND,
    UNKNOWN,
    RESET,
  ];
  const now = Date.now();
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => void vi.useRealTimers());
  for (let day = 0; day < 5; day++) {
    vi.setSystemTime(now - (4 - day) * 86_400_000);
    for (const question of questions.slice(0, 3 + 2 * day)) await assistant.ask(question);
    await assistant.services.store.flush();
    await assistant.services.store.flush();
  }
  for (const [at, asked] of [RESET, REFUND, RESET, 'How do I install the SDK?'].entries()) {
    const { question } = await assistant.answer(asked);
    await assistant.vote(
      { id: String(at), kind: 'generated', question: question! },
      { id: '1', asked: false },
      at < 3,
    );
  }
  await assistant.teach('When is support open?', 'From **9 to 17** UTC.', '7');
  vi.useRealTimers();
  await signIn();
  await text('#figures').toMatch(/Hit rate\s+\d+%[^]*Saved\s+\$/);
  await text('#sources').toContain('3 documents');
  await page.locator('#questions summary').first().click();
  expect(await page.locator('#chart canvas').count()).toBe(1);
  expect(
    await page.evaluate(
      '[document.documentElement.scrollWidth, getComputedStyle(document.body).backgroundColor]',
    ),
  ).toEqual([width, background]);
  await page.screenshot({ path: join(ROOT, `.cache/screenshots/${device}.png`), fullPage: true });
  const clip = { x: 0, y: 0, width, height: 1290 };
  await page.screenshot({ path: join(ROOT, `.cache/screenshots/${device}-top.png`), fullPage: true, clip });
  await page.locator('#gaps button').first().click();
  await page.keyboard.insertText('**No.** See [the guide](https://example.com).');
  await page.screenshot({ path: join(ROOT, `.cache/screenshots/${device}-editor.png`) });
  expect(trouble).toEqual([]);
});
