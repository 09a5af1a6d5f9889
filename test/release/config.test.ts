import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse, parseDocument, type Document } from 'yaml';
import { oggOf, pngOf } from '../fakes/media.js';
import { ADMIN, openTelegram } from '../rigs/bot.js';
import { startService } from '../rigs/cli.js';
import { runCommand } from '../rigs/command.js';
import { ROOT } from '../rigs/environment.js';
import { tempFolder, writeFiles } from '../rigs/scope.js';
import { copyOfReleased, openGemini, releaseFolder, RELEASES, type Release } from './fixture.js';

const REFUND = 'How long does a refund take?';
const UNKNOWN = 'Do zebras juggle pineapples?';

function edit(folder: string, file: string, change: (document: Document) => void) {
  const document = parseDocument(readFileSync(join(folder, file), 'utf8'));
  change(document);
  writeFileSync(join(folder, file), String(document));
}

/** The released files with an operator's edits, which show that CONFIG_DIR is really read. */
function operatorsConfig(release: Release = '0.1.0'): string {
  const folder = copyOfReleased(release, 'config');
  edit(folder, 'answers.yaml', (file) => file.setIn(['en', 'notFound'], 'Our documents are silent on that.'));
  edit(folder, 'telegram.yaml', (file) => file.setIn(['texts', 'start'], 'Welcome to Acme.'));
  edit(folder, 'lexicon.yaml', (file) => file.set('greetings', `${file.get('greetings')}, ahoy`));
  edit(folder, 'prices.yaml', (file) => file.set('gemini-3.6-flash', { input: 1e6, output: 1e6 }));
  writeFiles(folder, { 'prompts/generate.md': 'Answer in verse.' });
  return folder;
}

/** To the loader, a key that was taken out looks the same as one that a later release has added. */
function lacking(file: string, ...path: string[]): string {
  const folder = operatorsConfig(
    existsSync(join(releaseFolder('0.1.0'), 'config', file)) ? '0.1.0' : '0.2.0',
  );
  edit(folder, file, (document) => expect(document.deleteIn(path)).toBe(true));
  return folder;
}

const packaged = (name: string) => readFileSync(join(ROOT, 'config', name), 'utf8');
const packagedText = (file: string, ...path: string[]) => parseDocument(packaged(file)).getIn(path) as string;

async function install(configDir: string, geminiModel = 'gemini-3.5-flash-lite') {
  const { gemini, settings: model } = await openGemini();
  const settings = { ...model, geminiModel, configDir, dataDir: tempFolder() };
  const json = async (...args: string[]) => {
    const { code, stdout, stderr } = await runCommand([...args, '--json'], settings);
    expect(code, stderr).toBe(0);
    return JSON.parse(stdout);
  };
  await json('ingest', tempFolder({ 'billing.md': '# Refunds\n\nA refund takes 5 business days.' }));
  return {
    gemini,
    json,
    instructions: (task: string) => gemini.calls.find((call) => call.task === task)?.texts[1],
    async startBot() {
      const chat = await openTelegram();
      await startService({ ...settings, ...chat.settings });
      return chat;
    },
  };
}

it.each(RELEASES)(
  'runs on the files of %s, and follows the edits in them',
  { tags: 'slow' },
  async (release) => {
    const { json, instructions, startBot } = await install(operatorsConfig(release), 'gemini-3.6-flash');
    const { say } = await startBot();
    expect((await say(1, '/start')).text).toBe('Welcome to Acme.');
    expect((await say(2, REFUND)).text).toContain('5 business days');
    expect(instructions('generate')).toContain('Answer in verse.');
    expect(await json('ask', UNKNOWN)).toMatchObject({ text: 'Our documents are silent on that.' });
    expect(await json('ask', 'ahoy')).toMatchObject({ kind: 'small-talk' });
    expect((await json('stats')).dollars.spent).toBeGreaterThan(1);
  },
);

it('follows the edits in the files that came with 0.2.0', { tags: 'slow' }, async () => {
  const folder = operatorsConfig('0.2.0');
  edit(folder, 'setup.yaml', (file) => file.set('admins', 'The crew:'));
  edit(folder, 'languages/de.yaml', (file) => file.setIn(['texts', 'start'], 'Willkommen bei Acme.'));
  edit(folder, 'prompts/reminders.yaml', (file) => file.set('style', 'Heed the style block.'));
  writeFiles(folder, { 'prompts/picture.md': 'Read the sign.', 'prompts/voice.md': 'Listen well.' });
  const { gemini, startBot } = await install(folder);
  const { say, members, replyTo } = await startBot();
  expect((await say(ADMIN, '/admins')).text).toContain('The crew:');
  const from = { id: 1, is_bot: false, first_name: 'Mara', language_code: 'de' };
  expect((await say(1, '/start', { fields: { from } })).text).toBe('Willkommen bei Acme.');
  await replyTo(members.send(2, 'photo', pngOf(REFUND), 'What is the answer to this?'));
  await replyTo(members.send(3, 'voice', oggOf(REFUND)));
  await say(3, 'shorter please');
  const sent = gemini.calls.flatMap(({ texts }) => texts).join('\n');
  const edits = ['Read the sign.', 'Listen well.', 'Heed the style block.'];
  expect(edits.filter((words) => !sent.includes(words))).toEqual([]);
});

// An operator's text under a key that is no longer read, or with a {name} that is no longer filled in, would be lost.
it('still has each key of the YAML files of 0.2.0, with its placeholders', () => {
  const keysIn = (value: unknown, path: string): string[] => {
    if (typeof value === 'string') {
      return [path, ...(value.match(/\{\w+\}/g) ?? []).map((name) => path + name)];
    }
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return [path];
    return Object.entries(value).flatMap(([key, inner]) => keysIn(inner, `${path} ${key}`));
  };
  const folder = join(releaseFolder('0.2.0'), 'config');
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  const gone = names
    .filter((name) => name.endsWith('.yaml'))
    .flatMap((name) => {
      const today = new Set(keysIn(parse(packaged(name)), name));
      return keysIn(parse(readFileSync(join(folder, name), 'utf8')), name).filter((key) => !today.has(key));
    });
  expect(gone).toEqual([]);
});

it.each(RELEASES)('still ships a file of each name in %s, for an operator to replace', (release) => {
  const namesIn = (folder: string) => readdirSync(join(folder, 'config'), { recursive: true });
  expect(namesIn(ROOT)).toEqual(expect.arrayContaining(namesIn(releaseFolder(release))));
});

describe('a CONFIG_DIR that lacks what a later release has added', () => {
  it('gets the packaged prompt', async () => {
    const folder = operatorsConfig();
    rmSync(join(folder, 'prompts/validate.md'));
    const { json, instructions } = await install(folder);
    expect(await json('ask', REFUND)).toMatchObject({ kind: 'generated' });
    expect(instructions('validate')).toContain(packaged('prompts/validate.md').trim());
    expect(instructions('generate')).toContain('Answer in verse.');
  });

  it('gets each packaged YAML file', { tags: 'slow' }, async () => {
    const folder = operatorsConfig();
    for (const name of ['answers', 'lexicon', 'mcp', 'prices', 'telegram']) {
      rmSync(join(folder, `${name}.yaml`));
    }
    const { json, instructions, startBot } = await install(folder);
    expect(await json('ask', REFUND)).toMatchObject({ kind: 'generated' });
    expect(instructions('generate')).toContain('Answer in verse.');
    expect((await json('ask', 'hello')).text).toBe(packagedText('answers.yaml', 'en', 'greeting'));
    expect((await json('stats')).dollars.spent).toBeGreaterThan(0);
    const { say } = await startBot();
    expect((await say(1, '/start')).text).toBe(packagedText('telegram.yaml', 'texts', 'start'));
  });

  it('answers without a key of mcp.yaml', async () => {
    const { json } = await install(lacking('mcp.yaml', 'servers'));
    expect(await json('ask', REFUND)).toMatchObject({ kind: 'generated' });
  });

  it('runs a command that the menu in telegram.yaml leaves out', { tags: 'slow' }, async () => {
    const { say } = await (await install(lacking('telegram.yaml', 'adminCommands', 'sources'))).startBot();
    expect((await say(ADMIN, '/sources')).text).toContain('1 passages');
  });

  it('gets the packaged text in answers.yaml', async () => {
    const { json } = await install(lacking('answers.yaml', 'en', 'greeting'));
    expect((await json('ask', 'hello')).text).toBe(packagedText('answers.yaml', 'en', 'greeting'));
    expect((await json('ask', UNKNOWN)).text).toBe('Our documents are silent on that.');
  });

  it('gets the packaged text for a kind of failure in answers.yaml', async () => {
    const { json, gemini } = await install(lacking('answers.yaml', 'failures', 'no-credit'));
    gemini.fault = () => 'no-credit';
    expect((await json('ask', REFUND)).text).toContain(packagedText('answers.yaml', 'failures', 'no-credit'));
  });

  it('gets the packaged word list in lexicon.yaml', async () => {
    const { json } = await install(lacking('lexicon.yaml', 'acknowledgements'));
    expect(await json('ask', 'got it')).toMatchObject({ kind: 'small-talk' });
    expect(await json('ask', 'ahoy')).toMatchObject({ kind: 'small-talk' });
  });

  it('gets the packaged text in telegram.yaml', { tags: 'slow' }, async () => {
    const { say } = await (await install(lacking('telegram.yaml', 'texts', 'reset'))).startBot();
    expect((await say(1, '/reset')).text).toBe(packagedText('telegram.yaml', 'texts', 'reset'));
    expect((await say(2, '/start')).text).toBe('Welcome to Acme.');
  });

  it('gets the packaged text in setup.yaml', { tags: 'slow' }, async () => {
    const { say } = await (await install(lacking('setup.yaml', 'admins'))).startBot();
    expect((await say(ADMIN, '/admins')).text).toContain(packagedText('setup.yaml', 'admins'));
  });

  // A model with no price escapes DAILY_BUDGET_USD, as a later default model would.
  it('gets the packaged price in prices.yaml', async () => {
    const { json } = await install(lacking('prices.yaml', 'gemini-3.5-flash-lite'));
    await json('ask', REFUND);
    expect((await json('stats')).dollars).toMatchObject({ spent: expect.toSatisfy((usd) => usd > 0) });
  });
});
