import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { createAssistant } from '../../../src/index.js';
import type { Settings } from '../../../src/platform/settings.js';
import { FakeGemini } from '../../fakes/gemini.js';
import { openAssistant, openWorld, type TestAssistant } from '../../rigs/assistant.js';
import { ADMIN, openTelegram, startBot } from '../../rigs/bot.js';
import { runCommand } from '../../rigs/command.js';
import { API_TOKEN } from '../../rigs/environment.js';
import { serveHttp } from '../../rigs/http.js';
import { RedisServer } from '../../rigs/redis-server.js';
import { closing, tempFolder } from '../../rigs/scope.js';
import { FakeMcp } from '../../tools/mcp-server.js';

// Whatever belongs to a space holds a word such as zqalphapage. `moved` is shared at first, and then the staff's.
const SPACES = ['alpha', 'beta', 'staff'];
const MARKER = /zq(alpha|beta|staff|moved)([a-z]*)/gi;
const ASKERS = [[], ['alpha'], ['beta'], ['staff'], ['alpha', 'beta']];
const groupOf = (spaces: string[]) => -100 - ASKERS.indexOf(spaces);
const memberOf = (spaces: string[]) => 100 + ASKERS.indexOf(spaces);

/** Every source has this page, and its first section word for word. */
const guide = (more: string) => ({
  'guide.md': `# Guide\n\n## Lanterns\n\nThe lanterns are lit at dusk.\n\n## Oil\n\nIt comes from the ${more} cellar.\n`,
});
const pagesOf = (space: string) => ({
  ...guide(`zq${space}page`),
  'deposit.md': `# Deposits\n\nThe minimum deposit is set by the zq${space}page desk.\n`,
  [`zq${space}file.md`]: `# Otters\n\nThe otters are fed at dawn by the zq${space}page keeper.\n`,
});
const SHARED = {
  ...guide('common'),
  'refund.md': '# Refunds\n\nA refund takes 5 business days to reach your card.\n',
};
const MOVED = { 'vault.md': '# Vault\n\nThe vault door opens with the zqmovedpage key.\n' };

/** `$` stands for a word that only members of the asker's first space use. */
const QUESTIONS = [
  'What is the minimum deposit?',
  'Who sets the minimum deposit at the $ desk?',
  'When are the otters fed?',
  'When are the lanterns lit?',
  'How long does a refund take?',
  'How long does a $ refund take to reach my card?',
  'What opens the vault door?',
  'Which phone number takes calls?',
  'Which phone number takes urgent calls at night?',
  'What is the weather forecast?',
  'And at weekends?',
  'Who are you?',
  'still the same',
];

type Door = (question: string, spaces: string[]) => Promise<unknown>;

async function openDoors(settings: Partial<Settings>) {
  const chat = await openTelegram();
  const assistant = await openAssistant({ ...settings, ...chat.settings });
  const library = closing(await createAssistant({ ...assistant.settings, logLevel: 'error' }));
  const bot = startBot(assistant);
  const http = closing(await serveHttp(assistant, { port: 0 }));
  const [url, headers] = [`http://127.0.0.1:${http.port}`, { authorization: `Bearer ${API_TOKEN}` }];
  const mcp = closing(new Client({ name: 'test', version: '1' }));
  await mcp.connect(new StreamableHTTPClientTransport(new URL(`${url}/mcp`), { requestInit: { headers } }));
  const post = async (path: string, body: object) => {
    const response = await fetch(url + path, { method: 'POST', headers, body: JSON.stringify(body) });
    expect(response.status).toBe(200);
    return response.json();
  };
  const command = async (name: string, question: string, spaces: string[], ...flags: string[]) => {
    const args = [name, question, ...spaces.flatMap((space) => ['--space', space]), ...flags];
    const ended = await runCommand(args, {
      ...settings,
      ...chat.settings,
      dataDir: assistant.settings.dataDir,
    });
    expect(ended.code).toBe(0);
    return ended;
  };
  chat.telegram.now = () => (skipped += 60_000) + Date.now();
  let skipped = 0;
  for (const group of ASKERS) {
    chat.telegram.chats.set(groupOf(group), { id: groupOf(group), type: 'supergroup' });
    for (const other of ASKERS.filter((one) => one !== group)) {
      chat.telegram.statuses.set(`${groupOf(group)}:${memberOf(other)}`, 'left');
    }
  }
  // Every door but Telegram names the same conversation, whatever the space.
  const doors: Record<string, Door> = {
    group: (question, spaces) => chat.say(memberOf(spaces), `/ask ${question}`, { chat: groupOf(spaces) }),
    private: (question, spaces) => chat.say(memberOf(spaces), question),
    unasked: (question, space) => assistant.answerUnasked(question, { space, asker: '1' }),
    query: (query, space) => post('/query', { query, space, chat: 'one' }),
    search: (query, space) => post('/search', { query, space }),
    mcpAsk: (question, space) => mcp.callTool({ name: 'ask', arguments: { question, space } }),
    mcpSearch: (query, space) => mcp.callTool({ name: 'search', arguments: { query, space } }),
    libraryAsk: (question, space) => library.ask(question, { space, chat: 'one' }),
    retriever: async (question, space) => (await library.asRetriever({ space })).invoke(question),
    ask: (question, spaces) => command('ask', question, spaces, '--explain', '--chat', 'one'),
    find: (question, spaces) => command('search', question, spaces),
  };
  return { assistant, doors, close: () => Promise.all([bot.close(), library.close()]) };
}

async function openSpaces() {
  const [redis, gemini] = [
    closing(await RedisServer.start()),
    closing(await new FakeGemini({ judgeYes: true }).listen()),
  ];
  const tool = closing(await new FakeMcp().listen());
  tool.tools = [
    { name: 'weather', description: 'The zqstafftool weather forecast', inputSchema: { type: 'object' } },
  ];
  tool.result = { content: [{ type: 'text', text: 'The weather forecast is zqstafftool sunshine.' }] };
  const servers = { zqstaffserver: { url: tool.url, tools: ['weather'], spaces: ['staff'] } };
  const settings = {
    ...{ redisUrl: redis.url, knowledgeStore: 'redis', geminiApiKey: 'AQ.key', geminiBaseUrl: gemini.url },
    ...{ apiToken: API_TOKEN, host: '127.0.0.1', rateLimitPerMinute: 0 },
    configDir: tempFolder({ 'mcp.yaml': JSON.stringify({ servers }) }),
  } as const;
  const first = await openDoors(settings);
  const { assistant } = first;
  const moved = tempFolder(MOVED);
  const folders = [tempFolder(SHARED), moved];
  await assistant.ingest(folders);
  for (const space of SPACES) {
    folders.push(tempFolder(pagesOf(space)));
    await assistant.ingest(folders.slice(-1), { space });
    await assistant.incidents.announce(`Each deposit is late at the zq${space}notice desk.`, space);
    // Its prompts and taught answers stay those of an asker with no space, so that only the scope parts their keys.
    if (space === 'beta') continue;
    await assistant.spaces.describe(space, { about: `This is the zq${space}about community.` });
    await assistant.teach(
      'Which phone number takes calls?',
      `The phone number of zq${space}taught takes calls.`,
      String(ADMIN),
      [space],
    );
  }
  for (const spaces of ASKERS) await assistant.chatSpaces.assign({ chat: groupOf(spaces) }, spaces);
  return { redis, gemini, settings, first, moved, folders };
}

it.each([1, 2])(
  'lets nothing of a space into the replies or prompts of another (seed %i)',
  { tags: 'slow' },
  async (seed) => {
    const { redis, gemini, settings, first, moved, folders } = await openSpaces();
    let [replica, movedIsShared] = [first, true];
    const seenByItsOwn = new Set<string>();

    async function ask(door: string, spaces: string[], template: string) {
      const question = template.replace('$', spaces[0] ? `zq${spaces[0]}asked` : 'usual');
      gemini.take();
      const reply = await replica.doors[door]!(question, spaces);
      const found = [...JSON.stringify([reply, gemini.calls.map(({ texts }) => texts)]).matchAll(MARKER)];
      const allowed = [...spaces, ...(movedIsShared || spaces.includes('staff') ? ['moved'] : [])];
      const leaked = found
        .filter(([, space]) => !allowed.includes(space!.toLowerCase()))
        .map(([word]) => word);
      expect(leaked, `"${question}" through ${door} in [${spaces}]`).toEqual([]);
      for (const [, , kind] of found) seenByItsOwn.add(kind!);
    }

    let round = 0;
    /** Each door takes a random question from every asker in turn, so that each meets what the others left behind. */
    async function driveEveryDoor() {
      const doors = Object.keys(replica.doors);
      const step = fc.tuple(fc.constantFrom(...QUESTIONS), fc.shuffledSubarray(ASKERS, { minLength: 3 }));
      const steps = fc.sample(step, { seed: 100 * seed + ++round, numRuns: doors.length });
      for (const [at, [question, askers]] of steps.entries()) {
        for (const spaces of askers) await ask(doors[at]!, spaces, question);
      }
    }
    const askEverything = async () => {
      for (const question of QUESTIONS) {
        for (const spaces of ASKERS.toReversed()) await ask('query', spaces, question);
      }
    };

    // A verdict holds the earlier question that it chose.
    await ask('query', ['beta'], 'Does a $ refund take long?');
    for (const spaces of [['beta'], []]) await ask('mcpAsk', spaces, 'Does a refund take long?');
    await askEverything();
    await driveEveryDoor();

    // Members repeat what they have read, so the source's words get among the remembered questions and the conversations.
    await ask('query', [], 'Does the zqmovedpage key open the vault door?');
    await replica.assistant.placeSource(moved, ['staff']);
    movedIsShared = false;
    await ask('query', [], 'Which key will open the vault door?');
    await askEverything();

    await replica.assistant.sharingWarning();
    replica = await openDoors(settings);
    await driveEveryDoor();

    const { json } = await replica.assistant.exportData();
    await redis.kill();
    gemini.fault = () => 'bad-key';
    await replica.assistant.clearCache().catch(() => {});
    await askEverything();
    await driveEveryDoor();

    gemini.fault = () => undefined;
    await Promise.all([first.close(), replica.close()]);
    replica = await openDoors({ ...settings, redisUrl: undefined, knowledgeStore: 'local' });
    await replica.assistant.importData(json);
    await replica.assistant.ingest(folders);
    await driveEveryDoor();

    expect([...seenByItsOwn]).toEqual(
      expect.arrayContaining(['page', 'file', 'taught', 'about', 'asked', 'tool', 'notice']),
    );
  },
);

// A spelling correction or a word's rarity shows no marker, but it would tell of a hidden page all the same.
it('ranks, corrects, quotes and sorts as if the hidden sources did not exist', async () => {
  const WORDS =
    'refund deposit minimum otter vault keeper password invoice balance transfer monthly limit'.split(' ');
  const sentence = (words: string[]) =>
    fc.shuffledSubarray(words, { minLength: 3, maxLength: 6 }).map((some) => some.join(' '));
  const pages = (words: string[], seed: number) =>
    tempFolder(
      Object.fromEntries(
        fc.sample(sentence(words), { seed, numRuns: 12 }).map((text, at) => [`${at}.md`, `The ${text}.`]),
      ),
    );
  const [shared, alpha, hidden] = [
    pages(WORDS.slice(0, 7), 1),
    pages(WORDS.slice(2, 9), 2),
    pages([...WORDS, 'refunx'], 3),
  ];
  const [whole, alone] = [await openAssistant(), await openAssistant()];
  // The hidden passages lie between the visible ones.
  for (const assistant of [whole, alone]) await assistant.ingest([shared]);
  await whole.ingest([hidden], { space: 'staff' });
  await whole.teach('What is the monthly transfer limit?', 'Ten.', '7', ['staff']);
  for (const assistant of [whole, alone]) await assistant.ingest([alpha], { space: 'alpha' });

  const questions = fc.sample(sentence([...WORDS, 'refunx', 'trasnfer', 'monthyl', 'deposti']), {
    seed: 4,
    numRuns: 60,
  });
  const seenBy = async (assistant: TestAssistant, question: string, space: string[]) => [
    await assistant.search(question, { space, k: 20 }),
    (await assistant.ask(question, { space })).text,
    assistant.triage(question, { space }),
  ];
  for (const question of questions.map((words) => `What is the ${words}?`)) {
    await seenBy(whole, question, ['staff']);
    for (const space of [[], ['alpha']]) {
      expect(await seenBy(whole, question, space)).toEqual(await seenBy(alone, question, space));
    }
  }
});

it('writes the prompts that it would write if the hidden sources did not exist', async () => {
  const [alone, whole] = [await openWorld({}, { files: SHARED }), await openWorld({}, { files: SHARED })];
  await whole.assistant.ingest([tempFolder(pagesOf('staff'))], { space: 'staff' });
  const promptsOf = async ({ assistant, gemini }: typeof alone) => {
    gemini.take();
    for (const question of QUESTIONS) await assistant.ask(question);
    return gemini.calls.map(({ texts }) => texts);
  };
  expect(await promptsOf(whole)).toEqual(await promptsOf(alone));
});
