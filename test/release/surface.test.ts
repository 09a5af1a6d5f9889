// What 0.1.0 and 0.2.0 offered. A later release may add to these lists, and never takes from them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { pngOf } from '../fakes/media.js';
import { ADMIN, openTelegram } from '../rigs/bot.js';
import { runCli, startService } from '../rigs/cli.js';
import { runCommand } from '../rigs/command.js';
import { API_TOKEN, ROOT } from '../rigs/environment.js';
import { freePort } from '../rigs/ports.js';
import { RedisServer } from '../rigs/redis-server.js';
import { closing, tempFolder } from '../rigs/scope.js';
import { openGemini } from './fixture.js';

const words = (list: string) => list.split(/\s+/).filter(Boolean);

function expectHeld(today: readonly string[], released: string, what = 'names') {
  expect(
    words(released).filter((name) => !today.includes(name)),
    `released ${what} that are gone`,
  ).toEqual([]);
}

const COMMANDS = {
  start: '',
  init: '',
  pair: '',
  ingest: '--dry-run --tag --json --force --exclude --archives --no-archives --ocr --no-ocr --chat',
  ask: '--explain --chat --tag --json --image',
  chat: '--chat --tag',
  search: '-k --tag --json',
  stats: '--json',
  sources: '--json',
  remove: '',
  erase: '--page --question --json',
  'cache clear': '--stage',
  warm: '--json',
  eval: '--answers --pairs --json',
  doctor: '--json',
  export: '',
  import: '',
  mcp: '',
};

const NOWHERE = 'http://127.0.0.1:1';
/** Each with a value that the release took. */
const CHECKED_SETTINGS = {
  TELEGRAM_BOT_TOKEN: '123456:ABC-def',
  TELEGRAM_API_ROOT: NOWHERE,
  ADMIN_USER_IDS: '7, 8',
  ALLOWED_CHAT_IDS: '-1001;-1002',
  SUPPORT_CHAT_ID: '-2002',
  WEBHOOK_URL: NOWHERE,
  WEBHOOK_SECRET: 'a_secret-1',
  RATE_LIMIT_PER_MINUTE: '0',
  CHAT_RATE_LIMIT_PER_MINUTE: '0',
  MAX_CONCURRENT_ANSWERS: '1',
  MAX_QUEUED_QUESTIONS: '1',
  RETENTION_DAYS: '3650',
  GEMINI_API_KEY: 'AQ.test-key',
  GEMINI_BASE_URL: NOWHERE,
  GEMINI_MODEL: 'models/gemini-3.6-flash',
  EMBEDDING_MODEL: 'my-embedding-model',
  EMBEDDING_DIMENSIONS: '256',
  DAILY_BUDGET_USD: '2.50',
  MODEL_TIMEOUT_MS: '600000',
  CHAT_MODEL: 'openai:llama3.2',
  FALLBACK_MODEL: 'gemini-3.8-flash',
  OPENAI_BASE_URL: NOWHERE,
  OPENAI_API_KEY: 'openai-key',
  EMBEDDING_BASE_URL: NOWHERE,
  EMBEDDING_API_KEY: 'embedding-key',
  RERANK_URL: NOWHERE,
  RERANK_API_KEY: 'rerank-key',
  REDIS_URL: 'redis://127.0.0.1:1/0',
  REDIS_ENABLED: 'false',
  REDIS_PREFIX: 'acme',
  REDIS_TIMEOUT_MS: '60000',
  REDIS_TTL_RESPONSE: '1',
  REDIS_TTL_TRANSFORM: '1',
  REDIS_TTL_MATCH: '1',
  REDIS_TTL_EMBEDDING: '1',
  REDIS_TTL_RETRIEVAL: '1',
  REDIS_TTL_VALIDATION: '1',
  REDIS_TTL_RERANK: '1',
  REDIS_TTL_CONVERSATION: '1',
  MEMORY_CACHE_MB: '1',
  MATCH_ENABLED: 'false',
  MATCH_MAX_QUESTIONS: '1',
  DOCS_BASE_URL: NOWHERE,
  SYNC_INTERVAL: '15m',
  CRAWL_MAX_PAGES: '1',
  KNOWLEDGE_STORE: 'local',
  VECTOR_INDEX: 'local',
  PORT: '0',
  API_TOKEN: 'a-token',
  API_RATE_LIMIT_PER_MINUTE: '0',
  LOG_LEVEL: 'silent',
  START_CLOSED: 'true',
  ALLOW_GROUP_MEMBERS: 'true',
  AUTO_ANSWER_CHATS: '-1001, -1002:9',
  AUTO_ANSWER_DELAY: '0.5',
  QUESTION_LOG: 'false',
  WEEKLY_DIGEST: 'false',
  MODEL_THINKING: 'default',
  REDIS_TLS_VERIFY: 'false',
  REDIS_TTL_GENERATION: '1',
  DISK_CACHE_MB: '0',
  DOCS_ARCHIVES: 'false',
  DOCS_LINK_STYLE: 'page',
  TRUST_PROXY: 'true',
};
/** These take any text, so the environment has no bad value for them. */
const TEXT_SETTINGS = `RERANK_MODEL REDIS_CA_FILE DATA_DIR DOCS_PATH CONFIG_DIR HOST BOT_ABOUT TRANSCRIPTION_MODEL
  EMBEDDING_QUERY_PREFIX EMBEDDING_DOCUMENT_PREFIX DOCS_EXCLUDE`;
const SETTINGS = [...Object.keys(CHECKED_SETTINGS), ...words(TEXT_SETTINGS)];
const optionName = (setting: string) =>
  setting.toLowerCase().replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());

const STAGES = 'response transform match embedding retrieval relevancy rerank generation route live media';
const MEMBER_MENU = 'ask reset stats id help';
const ADMIN_MENU =
  'teach taught forget gaps sources sync remove clearcache tickets close auto setup admins addadmin';

const CSV_COLUMNS = 'time question answer sources outcome cache times upvotes downvotes';

/** Each with its type and labels. The metrics of the Node process are prom-client's to name. */
const METRICS = {
  askonce_questions_total: ['counter', 'cache', 'exact paraphrase evidence none'],
  askonce_cache_hits_total: ['counter', 'stage', STAGES],
  askonce_cache_misses_total: ['counter', 'stage', STAGES],
  askonce_tokens_total: ['counter', 'kind', 'spent saved'],
  askonce_dollars_total: ['counter', 'kind', 'spent saved'],
  askonce_model_calls_total: ['counter'],
  askonce_ingest_calls_total: ['counter'],
  askonce_ingest_tokens_total: ['counter'],
  askonce_ingest_dollars_total: ['counter'],
  askonce_redis_up: ['gauge'],
  askonce_model_up: ['gauge'],
  askonce_memory_cache_bytes: ['gauge'],
  askonce_passages: ['gauge'],
  askonce_answer_seconds: ['histogram', 'cache', 'none'],
  askonce_process_resident_memory_bytes: ['gauge'],
};

/** The members of each exported type. A dot leads into a member, or into the items of an array. */
const TYPES = {
  Assistant: 'ask search ingest stats middleware asRetriever close',
  AssistantOptions: `embeddings ${SETTINGS.map(optionName).join(' ')}`,
  AskOptions: 'chat tags signal',
  SearchOptions: 'k tags',
  IngestOptions: 'tags dryRun onProgress force exclude archives ocr chats',
  Answer: `kind text sources.path sources.title sources.url sources.page cache ms
    usage.calls usage.inputTokens usage.outputTokens`,
  SearchResult: 'path title url page heading text score',
  IngestReport: `added changed removed unchanged skipped.path skipped.reason embedded unembedded estimatedTokens
    estimatedUsd embeddingFault.kind embeddingFault.message sharingFault goneFolders
    heldBack.source heldBack.cause heldBack.documents heldBack.id whollyNoindex withComments ocr.by ocr.pages
    ocr.estimatedUsd refusedPassages.path refusedPassages.heading refusedPassages.reason freeKeyDays`,
  Stats: `questions hitRate hits.exact hits.paraphrase hits.evidence stages tokens.spent tokens.saved
    dollars.spent dollars.saved dollars.today medianMs.hit medianMs.miss hours.hour hours.questions hours.hits
    redis models.model models.state models.fault ingest.calls ingest.tokens ingest.dollars`,
};

const [text, number] = [expect.any(String), expect.any(Number)];
const numbers = (names: string) => Object.fromEntries(words(names).map((name) => [name, number]));
const some = (item: object) => expect.arrayContaining([expect.objectContaining(item)]);

const SOURCE = { path: 'billing.md', title: 'Refunds', url: text };
const ANSWER = {
  kind: 'generated',
  text,
  sources: [SOURCE],
  cache: expect.stringMatching(/^(exact|none)$/),
  usage: numbers('calls inputTokens outputTokens'),
  ms: number,
};
const RESULTS = { results: [{ ...SOURCE, heading: text, text, score: number }] };
const STEPS = some({ stage: 'response', ...numbers('hits misses ms tokens'), notes: expect.any(Array) });
const REPORT = {
  ...numbers('added changed removed unchanged embedded unembedded estimatedTokens estimatedUsd'),
  skipped: [{ path: 'broken.pdf', reason: text }],
};
const STATS = {
  ...numbers('questions hitRate'),
  hits: numbers('exact paraphrase evidence'),
  stages: { response: numbers('hits misses') },
  tokens: numbers('spent saved'),
  dollars: numbers('spent saved today'),
  ingest: numbers('calls tokens dollars'),
  medianMs: numbers('hit miss'),
  hours: some({ hour: text, ...numbers('questions hits') }),
  redis: 'up',
  models: some({ model: text, state: text }),
};

const REFUND = 'How long does a refund take?';

async function install() {
  const redis = closing(await RedisServer.start());
  return {
    ...(await openGemini()).settings,
    redisUrl: redis.url,
    dataDir: tempFolder(),
    docsPath: tempFolder({
      'billing.md': '# Refunds\n\nA refund takes 5 business days.',
      'broken.pdf': 'This is no PDF.',
    }),
    docsBaseUrl: 'https://docs.example.com/',
  };
}

const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

/** In a process of its own, so that a contributor's .env and variables cannot reach the library. */
async function withLibrary(body: string, settings: Parameters<typeof runCli>[1] = {}) {
  const cwd = tempFolder({
    'program.mjs': `import { pathToFileURL } from 'node:url';
      const askonce = await import(pathToFileURL(${JSON.stringify(join(ROOT, manifest.exports['.'].default))}));
      console.log(JSON.stringify(await (async () => { ${body} })()));`,
  });
  const { code, stdout, stderr } = await runCli([], settings, { cwd, program: 'program.mjs' });
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}

describe('the command line', () => {
  it.each(Object.entries(COMMANDS))('has %s and its flags', async (command, flags) => {
    const { stdout } = await runCommand([...words(command), '--help'], {});
    expect(stdout).toMatch(new RegExp(`^Usage: askonce ${command}\\b`));
    const listed = stdout.match(/^ {2}-\S+(?: -\S+)*/gm)?.flatMap((line) => words(line.replaceAll(',', '')));
    expectHeld(listed ?? [], `-h --help ${flags}`, 'flags');
  });

  it.each(['-V', '--version'])('has %s', async (flag) => {
    expect(await runCli([flag], {})).toMatchObject({ code: 0, stdout: `${manifest.version}\n` });
  });

  it('prints the released fields with --json', { tags: 'slow' }, async () => {
    const settings = await install();
    const cwd = tempFolder({
      'questions.jsonl': JSON.stringify({ question: REFUND, gold: ['billing.md'], answers: ['5 business'] }),
      'pairs.jsonl': JSON.stringify({ a: REFUND, b: REFUND, same: false }),
    });
    const json = async (...args: string[]) =>
      JSON.parse((await runCommand([...args, '--json'], settings, { cwd })).stdout);
    expect(await json('ingest', settings.docsPath, '--tag', 'product=app')).toMatchObject(REPORT);
    const picture = tempFolder({ 'sign.png': pngOf('The workshop opens at nine.') });
    expect(await json('ingest', picture, '--ocr', '--dry-run')).toMatchObject({
      ocr: { by: text, pages: 1 },
    });
    expect(await json('sources')).toMatchObject({
      sources: [
        { name: text, kind: 'folder', tags: { product: 'app' }, documents: 1, passages: 1, changedAt: text },
      ],
    });
    expect(await json('ask', REFUND, '--explain')).toMatchObject({ ...ANSWER, steps: STEPS });
    expect(await json('search', 'refund')).toMatchObject(RESULTS);
    expect(await json('warm', 'questions.jsonl')).toMatchObject(
      numbers('questions warmed alreadyCached notFound failed calls'),
    );
    expect(await json('stats')).toMatchObject(STATS);
    expect(await json('eval', 'questions.jsonl', '--answers')).toMatchObject(
      numbers('questions unanswerable hit@1 hit@5 mrr@10 declined lost holdsExpected degraded'),
    );
    expect(await json('eval', '--pairs', 'pairs.jsonl')).toMatchObject({
      ...numbers('pairs same reused wrongHits'),
      wrong: [{ a: text, b: text }],
    });
    expect(await json('doctor')).toMatchObject({
      findings: some({ check: text, status: 'warn', detail: text, remedy: text }),
    });
  });
});

describe('the settings', () => {
  const refusedIn = (message: string) => message.match(/^[A-Z_]+(?= should be)/gm) ?? [];

  it('refuse a bad variable by name', async () => {
    const names = Object.keys(CHECKED_SETTINGS);
    const env = Object.fromEntries(names.map((name) => [name, 'not a value']));
    const { code, stderr } = await runCommand(['sources'], {}, { env });
    expectHeld(refusedIn(stderr), names.join(' '), 'variables');
    expect(code).toBe(2);
  });

  it('refuse a bad option of the library by name', async () => {
    const options = Object.fromEntries(SETTINGS.map((name) => [optionName(name), [{}]]));
    // Anything but text would be taken for a LangChain model.
    const given = JSON.stringify({ ...options, chatModel: 'not a value' });
    const message = await withLibrary(`return askonce.createAssistant(${given}).catch((e) => e.message);`);
    expectHeld(refusedIn(message), SETTINGS.join(' '), 'options');
  });

  it('take the values that the release took', async () => {
    expect(await runCommand(['sources'], {}, { env: CHECKED_SETTINGS })).toMatchObject({
      code: 0,
      stderr: '',
    });
  });

  it('take a topic as the support chat', async () => {
    const env = { SUPPORT_CHAT_ID: '-2002:9' };
    expect(await runCommand(['sources'], {}, { env })).toMatchObject({ code: 0, stderr: '' });
  });

  it.each(['CONFIG_DIR', 'REDIS_CA_FILE'])('refuse a %s that is missing', async (name) => {
    const env = { [name]: join(tempFolder(), 'missing') };
    const { code, stderr } = await runCommand(['sources'], { redisUrl: 'rediss://127.0.0.1:1' }, { env });
    expect([code, stderr]).toEqual([2, expect.stringContaining(name)]);
  });
});

describe('HTTP', () => {
  it('serves the API with the released fields', { tags: 'slow' }, async () => {
    const { json, call } = await startService(await install());
    expect(await json('/health')).toMatchObject({ status: 'ok', redis: 'up' });
    expect(await json('/query', { query: REFUND, chat: 1 })).toMatchObject({ ...ANSWER, cache: 'none' });
    expect(await json('/query', { query: REFUND, chat: 'b' })).toMatchObject({ ...ANSWER, cache: 'exact' });
    expect(await json('/query', { query: REFUND, tags: { no: 'such' } })).toMatchObject({
      kind: 'not-found',
    });
    expect(await json('/search', { query: 'refund', k: 1 })).toMatchObject(RESULTS);
    expect(await json('/search', { query: 'refund', tags: { no: 'such' } })).toMatchObject({ results: [] });
    expect(await json('/stats')).toMatchObject(STATS);
    for (const stage of [...words(STAGES), undefined]) {
      expect(await json('/cache/clear', { stage }), stage).toMatchObject({ deleted: number });
    }
    expect(await json('/metrics/reset', {})).toMatchObject({ reset: true });
    const refused = await call('/search', { query: 'refund', k: 0 });
    expect([refused.status, await refused.json()]).toMatchObject([400, { error: text }]);
    expectHeld(
      Object.keys((await json('/openapi.json')).paths),
      '/health /query /search /stats /metrics /metrics/reset /cache/clear /dashboard /mcp /openapi.json',
    );
  });

  it('serves the dashboard', { tags: 'slow' }, async () => {
    const { url, call, json } = await startService(await install());
    const post = (path: string, body: string, headers = {}) =>
      fetch(`${url}/dashboard/${path}`, { method: 'POST', body, headers, redirect: 'manual' });
    const signIn = await post('sign-in', `token=${API_TOKEN}`);
    expect(signIn.status).toBe(303);
    const session = {
      cookie: signIn.headers.get('set-cookie')!.split(';')[0],
      'content-type': 'application/json',
    };
    const send = async (path: string, body: object) =>
      (await post(path, JSON.stringify(body), session)).json();
    expect((await call('/dashboard')).status).toBe(200);
    expect(await send('try', { query: REFUND })).toMatchObject({ answer: ANSWER, steps: STEPS });
    expect(await send('unlink', { question: 'One?', matched: 'Two?' })).toMatchObject({ unlinked: true });
    expect(await json('/dashboard/data')).toMatchObject({
      stats: { questions: 1 },
      matches: [],
      gaps: [],
      sources: [{ documents: 1 }],
    });
    expect((await post('sign-out', '', session)).status).toBe(303);
  });

  it("serves the dashboard's log, gaps, curated answers and syncs", { tags: 'slow' }, async () => {
    const { call, json } = await startService(await install());
    const [ZEBRAS, LLAMAS] = ['Do zebras juggle pineapples?', 'Can llamas pilot submarines?'];
    for (const query of [REFUND, ZEBRAS, LLAMAS]) await json('/query', { query });
    expect(await json('/dashboard/questions?days=2&search=refund&order=asked&limit=1')).toMatchObject({
      logging: true,
      questions: [
        {
          ...{
            id: text,
            question: REFUND,
            answer: text,
            outcome: 'generated',
            cache: 'none',
            sources: [SOURCE],
          },
          ...numbers('at times'),
          votes: numbers('up down'),
        },
      ],
    });
    const csv = await (await call('/dashboard/questions.csv')).text();
    expectHeld(csv.split('\r\n')[0]!.match(/\w+/g)!, CSV_COLUMNS, 'columns');

    const data = await json('/dashboard/data?days=2&limit=5');
    const gap = { id: text, questions: [{ text }], ...numbers('asked downvoted unsupported') };
    const spend = numbers('answers ingest saved');
    expect(data).toMatchObject({
      gaps: [gap, gap],
      openGaps: 2,
      sources: [{ lastSync: { at: number, skippedCount: 1, skipped: REPORT.skipped } }],
      period: {
        ...numbers('questions answered reused'),
        votes: numbers('up down'),
        dollars: spend,
        tokens: spend,
        days: some({ day: text, ...numbers('questions answered') }),
      },
      flagged: [],
      health: { problems: {}, warnings: {} },
      budget: null,
      sync: { running: false },
    });

    const [first, second] = data.gaps;
    const taught = { id: text, question: text };
    const draft = { question: first.questions[0].text, answer: 'No.' };
    expect(await json('/dashboard/gaps/answer', { id: first.id, ...draft })).toMatchObject(taught);
    expect(await json('/dashboard/gaps/dismiss', { id: second.id })).toMatchObject({ dismissed: true });
    const otters = { question: 'Who feeds the otters?', answer: 'Mara.' };
    const { id } = await json('/dashboard/curated/add', otters);
    expect(await json('/dashboard/curated/edit', { id, ...otters, answer: 'Ida.' })).toMatchObject(taught);
    expect((await json('/dashboard/data')).curated).toEqual(
      some({ id, answer: 'Ida.', by: text, at: number }),
    );
    expect(await json('/dashboard/curated/keep', { id })).toMatchObject({ kept: true });
    expect(await json('/dashboard/curated/forget', { id })).toMatchObject({ forgotten: true });
    expect(await json('/dashboard/sync', {})).toMatchObject({ running: true });
    await expect.poll(async () => (await json('/dashboard/data')).sync).toMatchObject({ outcome: text });
  });

  it('takes updates at /telegram/webhook', { tags: 'slow' }, async () => {
    const [{ telegram, say, settings }, port] = [await openTelegram(), await freePort()];
    const webhookUrl = `http://127.0.0.1:${port}`;
    await startService({ ...(await install()), ...settings, port, webhookUrl });
    await expect.poll(() => telegram.webhook?.url).toBe(`${webhookUrl}/telegram/webhook`);
    expect((await say(1, REFUND)).text).toContain('5 business days');
  });

  it('has the metrics, with their types and labels', { tags: 'slow' }, async () => {
    const { call, json } = await startService(await install());
    await json('/query', { query: REFUND });
    const page = await (await call('/metrics')).text();
    for (const [name, [type, label, values = '']] of Object.entries(METRICS)) {
      expect(page).toContain(`# TYPE ${name} ${type}\n`);
      const series = page.matchAll(new RegExp(`^${name}(?:_count)?\\{.*\\b${label}="([^"]+)"`, 'gm'));
      const seen = [...series].map((match) => match[1]!);
      expectHeld(seen, values, `labels of ${name}`);
    }
  });

  it('has the MCP tools, with their arguments and fields', { tags: 'slow' }, async () => {
    const { url } = await startService(await install());
    const client = closing(new Client({ name: 'test', version: '1' }));
    const requestInit = { headers: { authorization: `Bearer ${API_TOKEN}` } };
    await client.connect(new StreamableHTTPClientTransport(new URL(`${url}/mcp`), { requestInit }));
    const offered = (await client.listTools()).tools.flatMap(({ name, inputSchema }) =>
      Object.keys(inputSchema.properties ?? {}).map((argument) => `${name}.${argument}`),
    );
    expectHeld(offered, 'search.query search.k search.tags ask.question ask.tags');
    const content = [{ type: 'text', text }];
    expect(await client.callTool({ name: 'search', arguments: { query: 'refund' } })).toMatchObject({
      content,
      structuredContent: RESULTS,
    });
    expect(await client.callTool({ name: 'ask', arguments: { question: REFUND } })).toMatchObject({
      content,
      structuredContent: ANSWER,
    });
  });
});

it('offers and answers the Telegram commands', { tags: 'slow' }, async () => {
  const { telegram, say, settings } = await openTelegram();
  const commands = words(`start ${MEMBER_MENU} ${ADMIN_MENU}`);
  // An admin for each command, because Telegram limits the pace within one chat.
  const adminUserIds = commands.map((_, at) => ADMIN + at);
  for (const id of adminUserIds) telegram.chats.set(id, { id, type: 'private' });
  await startService({ ...(await install()), ...settings, adminUserIds });

  const unknown = (await say(1, '/nosuchcommand')).text;
  const answered = [];
  for (const [at, command] of commands.entries()) {
    const reply = (await say(adminUserIds[at]!, `/${command}`)).text;
    if (reply !== unknown && !reply.includes('went wrong')) answered.push(command);
  }
  expectHeld(answered, commands.join(' '), 'commands');

  const menuOf = (chat?: number) =>
    telegram
      .called('setMyCommands')
      .filter(({ scope }) => (scope as { chat_id?: number } | undefined)?.chat_id === chat)
      .flatMap((call) => (call.commands as { command: string }[]).map(({ command }) => command));
  await expect.poll(() => menuOf(ADMIN)).not.toEqual([]);
  expectHeld(menuOf(), MEMBER_MENU, 'menu entries');
  expectHeld(menuOf(ADMIN), `${MEMBER_MENU} ${ADMIN_MENU}`, 'menu entries');
});

describe('the library', () => {
  it('has its entry points', () => {
    expectHeld(Object.keys(manifest.exports), '. ./package.json');
    expectHeld(Object.keys(manifest.bin), 'askonce');
  });

  it('exports createAssistant, whose assistant has the released methods', { tags: 'slow' }, async () => {
    const replies = await withLibrary(
      `const assistant = await askonce.createAssistant();
      const progress = [];
      const replies = {
        report: await assistant.ingest(process.env.DOCS_PATH, { onProgress: (step) => progress.push(step) }),
        progress,
        answers: [await assistant.ask('${REFUND}'), await assistant.ask('${REFUND}')],
        results: await assistant.search('refund'),
        stats: await assistant.stats(),
        documents: await (await assistant.asRetriever()).invoke('refund'),
        middleware: typeof assistant.middleware,
      };
      await assistant.close();
      return replies;`,
      await install(),
    );
    expect(replies).toMatchObject({
      report: REPORT,
      answers: [ANSWER, ANSWER],
      ...RESULTS,
      stats: STATS,
      documents: [{ pageContent: text, metadata: { ...SOURCE, source: text, heading: text, score: number } }],
      middleware: 'function',
    });
    expect(replies.progress).toEqual(some({ phase: 'reading', done: number }));
    expect(replies.progress).toEqual(some({ phase: 'embedding', done: number, total: number }));
  });

  // Tests are not type-checked, so this asks the compiler what the built declarations offer.
  it('exports the types, with their members', { tags: 'slow' }, () => {
    const file = join(ROOT, manifest.exports['.'].types);
    const program = ts.createProgram([file], { module: ts.ModuleKind.NodeNext, strict: true, types: [] });
    const checker = program.getTypeChecker();
    const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)!)!);
    const names = exported.map(({ name }) => name);
    expectHeld(names, `createAssistant ${Object.keys(TYPES).join(' ')}`, 'exports');

    const memberOf = (type: ts.Type | undefined, name: string) => {
      const whole = type?.getNonNullableType();
      const member = (whole?.getNumberIndexType() ?? whole)?.getProperty(name);
      return member && checker.getTypeOfSymbol(member);
    };
    const typeAt = (name: string, path: string) =>
      path.split('.').reduce(memberOf, checker.getDeclaredTypeOfSymbol(exported[names.indexOf(name)]!));
    for (const [name, members] of Object.entries(TYPES)) {
      const present = words(members).filter((path) => typeAt(name, path));
      expectHeld(present, members, `members of ${name}`);
    }

    const valuesOf = (name: string, path: string) =>
      (typeAt(name, path)!.getNonNullableType() as ts.UnionType).types.flatMap((type) =>
        type.isStringLiteral() ? type.value : [],
      );
    expectHeld(valuesOf('Answer', 'kind'), 'generated extracted curated not-found small-talk');
    expectHeld(valuesOf('Answer', 'cache'), 'exact paraphrase evidence none');
    expectHeld(valuesOf('IngestReport', 'heldBack.cause'), 'empty most placeholder');
    expectHeld(valuesOf('AssistantOptions', 'modelThinking'), 'minimal low medium high default');
    expectHeld(valuesOf('AssistantOptions', 'docsLinkStyle'), 'file page');
    expectHeld(valuesOf('Stats', 'redis'), 'up down off');
    expectHeld(valuesOf('AssistantOptions', 'knowledgeStore'), 'local redis');
    expectHeld(valuesOf('AssistantOptions', 'vectorIndex'), 'local redis');
    expectHeld(valuesOf('AssistantOptions', 'logLevel'), 'error warn info debug silent');
  });
});
