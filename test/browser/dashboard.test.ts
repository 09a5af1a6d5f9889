import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { delimiter, join } from 'node:path';
import { chromium, type BrowserContextOptions } from 'playwright-core';
import { expect, it, onTestFinished, vi } from 'vitest';
import { openWorld, REFUND, RESET, RESET_AGAIN, UNKNOWN, UNKNOWN_AGAIN } from '../rigs/assistant.js';
import { API_TOKEN, ROOT } from '../rigs/environment.js';
import { serveHttp } from '../rigs/http.js';
import { listenOnLoopback } from '../rigs/ports.js';
import { closing, tempFolder } from '../rigs/scope.js';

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

it('takes no press before its script has come', async () => {
  const { page, signIn, origin } = await openDashboard();
  await signIn();
  await page.locator('main').waitFor();
  await page.route('**/app.js', (route) => route.abort());
  await page.goto(`${origin}/dashboard`);
  expect(await page.locator('main button:enabled:visible').allInnerTexts()).toEqual([]);
});

it('suggests a last day for an answer that names one, and lets it be renewed once it has expired', async () => {
  const { page, signIn, text, assistant, trouble } = await openDashboard();
  const press = (list: string, name: string) => page.locator(list).getByRole('button', { name }).click();
  await signIn();
  await press('#answers', 'Add');
  await page.locator('dialog [name=question]').fill('Is delivery free?');
  await page.locator('dialog [name=answer]').fill('Yes, until 31 March 2099.');
  await press('dialog', 'Give it until 2099-03-31');
  await press('dialog', 'Save');
  await text('#curated').toContain('Until 2099-03-31');

  const [taught] = assistant.curatedAnswers();
  await assistant.inbox.teach({ ...taught!, lastDay: undefined }, '7', {
    lastDay: '2020-01-01',
    expiresAt: 1,
  });
  await page.reload();
  await text('#curated').toContain('Expired after 2020-01-01');
  await press('#flagged', 'Renew');
  await page.getByLabel('Last day').fill('2020-01-02');
  await press('dialog', 'Save');
  await text('dialog [role=alert]').toContain('2020-01-02 has passed');
  await page.getByLabel('Last day').fill('');
  await press('dialog', 'Save');
  await expect.poll(() => assistant.flaggedAnswers()).toEqual([]);
  expect((await assistant.ask('Is delivery free?')).kind).toBe('curated');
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
  await text('body').not.toMatch(/space/i);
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
  await text('dialog').not.toContain('Who sees it');
  await page.screenshot({ path: join(ROOT, `.cache/screenshots/${device}-editor.png`) });
  expect(trouble).toEqual([]);
});

const SAFE = 'Which code opens the safe?';
const WALRUS = 'Where are walruses bred?';

async function openWithSpaces(options?: BrowserContextOptions) {
  const dashboard = await openDashboard(options);
  const { assistant } = dashboard;
  const playbook = tempFolder({ 'safe.md': '# Safe\n\nThe otter code opens the safe.' });
  await assistant.ingest([playbook], { space: 'staff' });
  await assistant.chatSpaces.assign({ chat: -1, name: 'Wallet <b>fans</b>' }, ['wallet']);
  await assistant.chatSpaces.assign({ chat: -2, topic: 9, name: 'Back office' }, ['staff', 'wallet']);
  await assistant.chatSpaces.setSupportChat('wallet', { chat: -3, name: 'Wallet desk' });
  await assistant.access.allowGroup({ id: -4, name: 'Lobby' });
  await assistant.spaces.describe('wallet', { about: 'A phone app for coins.', version: '2.1' });
  await assistant.teach('Who is on call?', 'Ida.', '7', ['staff']);
  await assistant.teach('When is support open?', 'Always.', '7');
  for (const space of ['wallet', 'wallet', 'staff']) await assistant.ask(UNKNOWN, { space });
  await assistant.ask(WALRUS);
  await dashboard.signIn();
  return { ...dashboard, playbook };
}

it('filters the page by space, and tries a question in one', async () => {
  const { page, text, playbook, trouble } = await openWithSpaces();
  const show = (space: string) => page.getByLabel('Space', { exact: true }).selectOption(space);
  await text('#overview').toMatch(/Questions\s+4/);
  await text('#gaps').toMatch(/zebras[^]*wallet\s+Not found 2×/);

  await show('staff');
  await text('#overview').toMatch(/Questions\s+1/);
  await text('#figures').toContain('of 1:');
  await text('#gaps').toMatch(/^Do zebras[^\n]+\s+staff\s+Not found 1×\s+Answer\s+Dismiss$/);
  await text('#questions').toMatch(/^Do zebras[^\n]+\s+staff\s+Not found\s+[^\n]+$/);
  expect(await page.locator('#curated .words, #sources .words').allInnerTexts()).toEqual([
    'Who is on call?',
    playbook,
  ]);
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByText('Download CSV').click(),
  ]);
  expect(readFileSync(await download.path(), 'utf8')).toMatch(/"spaces"\r\n[^\r]*,"staff"\r\n$/);

  await page.getByLabel('Question').fill(SAFE);
  await page.getByRole('button', { name: 'Ask' }).click();
  await text('#trial').toContain('otter');
  await page.getByLabel('Where it is asked').selectOption('wallet');
  await page.getByRole('button', { name: 'Ask' }).click();
  await text('#trial').toContain('not-found');
  await page.getByLabel('Where it is asked').selectOption('staff + wallet');
  await page.getByRole('button', { name: 'Ask' }).click();
  await text('#trial').toContain('otter');

  await show('No space');
  await text('#gaps').toMatch(/^Where are walruses bred\?\s+Not found 1×\s+Answer\s+Dismiss$/);
  await text('#curated').not.toContain('on call');
  expect(trouble).toEqual([]);
});

it("teaches a gap's answer into its space, and changes who sees an answer", async () => {
  const { page, text, assistant, trouble } = await openWithSpaces();
  const box = (name: string) => page.getByRole('checkbox', { name });
  const ticked = () => page.locator('dialog label:has(:checked)').allInnerTexts();
  const save = () => page.getByRole('button', { name: 'Save' }).click();
  const edit = () =>
    page.locator('#curated li', { hasText: 'zebras' }).getByRole('button', { name: 'Edit' }).click();
  const audiences = () =>
    assistant.curatedAnswers().flatMap(({ answer, spaces }) => (answer === 'No.' ? [spaces] : []));

  await page.locator('#gaps li', { hasText: 'wallet' }).getByRole('button', { name: 'Answer' }).click();
  expect(await ticked()).toEqual(['wallet']);
  await page.keyboard.insertText('No.');
  await save();
  await text('#toast').toContain('Members of wallet');
  await text('#gaps').not.toContain('wallet');
  await text('#gaps').toContain('staff');
  expect(audiences()).toEqual([['wallet']]);

  await edit();
  await box('wallet').uncheck();
  await save();
  await text('dialog [role=alert]').toBe('Choose who sees the answer.');
  await box('staff').check();
  await box('Everyone').check();
  expect(await ticked()).toEqual(['Everyone']);
  await save();
  await expect.poll(audiences).toEqual([[]]);
  await text('#gaps').not.toContain('zebras');

  await edit();
  await box('staff').check();
  expect(await ticked()).toEqual(['staff']);
  await save();
  await expect.poll(audiences).toEqual([['staff']]);

  // An answer whose space is gone is seen by nobody, and an edit must not share it by default.
  await assistant.spaces.delete('staff');
  await page.reload();
  await edit();
  expect(await ticked()).toEqual([]);
  await page.keyboard.press('Escape');

  await page.getByLabel('Space', { exact: true }).selectOption('wallet');
  await page.getByRole('button', { name: 'Add' }).click();
  expect([await ticked(), trouble]).toEqual([['wallet'], []]);
});

it.each([
  ['desktop', 'light', 1100],
  ['phone', 'dark', 360],
] as const)('shows which chats see which sources on a %s', async (device, colorScheme, width) => {
  const { page, text, docs, playbook, trouble } = await openWithSpaces({
    colorScheme,
    viewport: { width, height: 800 },
  });
  await text('#audiences').toContain('Shared');
  const rows = await page.locator('#audiences > li').allInnerTexts();
  const office = (other: string) => `Back office, topic 9 also sees ${other}; teaches into staff`;
  expect(rows.map((row) => row.replace(/\s+/g, ' '))).toEqual([
    `staff Seen by ${office('wallet')} Holds ${playbook} 1 curated answer Support chat None of its own`,
    `wallet version 2.1 A phone app for coins. Seen by Wallet <b>fans</b> ${office('staff')} Holds Nothing yet Support chat Wallet desk`,
    `Shared Every chat sees this, beside its own spaces. Groups with no space Back office, other topics Lobby Holds ${docs} 1 curated answer Support chat None`,
  ]);
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(width);
  await page.screenshot({ path: join(ROOT, `.cache/screenshots/${device}-spaces.png`), fullPage: true });
  await page.locator('#gaps button').first().click();
  await page.screenshot({ path: join(ROOT, `.cache/screenshots/${device}-spaces-editor.png`) });
  expect(trouble).toEqual([]);
});
