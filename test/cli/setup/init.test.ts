import { execFile } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { parse } from 'dotenv';
import { expect, it } from 'vitest';
import { FakeGemini } from '../../fakes/gemini.js';
import { TOKEN } from '../../fakes/telegram.js';
import { DOCS, GROUPS, UNKNOWN, UNKNOWN_AGAIN } from '../../rigs/assistant.js';
import { GROUP, openTelegram } from '../../rigs/bot.js';
import { runCli, spawnCli } from '../../rigs/cli.js';
import { environmentOf } from '../../rigs/environment.js';
import { closing, tempFolder } from '../../rigs/scope.js';

const envIn = (cwd: string) => parse(readFileSync(join(cwd, '.env')));

it(
  'goes from init to a paired admin, an allowed group, a kept answer and a paraphrase answered unasked',
  { tags: 'slow' },
  async () => {
    const gemini = closing(await new FakeGemini({ groups: GROUPS }).listen());
    const { telegram, members, say, press, nextIn } = await openTelegram();
    const services = { geminiBaseUrl: gemini.url, telegramApiRoot: telegram.url };
    const cwd = tempFolder();
    const about = `"Acme" is Ann's #1 wallet`;
    const input = [TOKEN, 'AQ.key', tempFolder(DOCS), about, 'lots', '$2.50', ''].join('\n');
    const { stdout } = await runCli(['init'], services, { cwd, input });
    const env = envIn(cwd);
    expect(env).toMatchObject({ BOT_ABOUT: about, DAILY_BUDGET_USD: '2.50', ALLOW_GROUP_MEMBERS: 'true' });
    expect(stdout).not.toContain(env.API_TOKEN);

    // The command for a new link is run as it was printed.
    const pair = /For a new one: (.+)/.exec(stdout)![1]!;
    const shell = () => promisify(execFile)('sh', ['-c', pair], { cwd, env: environmentOf(services) });
    const codeIn = (text: string) => /https:\/\/t\.me\/askonce_bot\?start=(\S+)/.exec(text)![1];
    const second = codeIn((await shell()).stdout);

    const { output } = spawnCli(
      ['start'],
      { ...services, port: 0, autoAnswerDelay: 0 },
      { cwd, env: { ADMIN_IDS: '5' } },
    );
    await expect.poll(() => output.stdout).toContain('/dashboard');
    expect(output.stdout).toContain('Did you mean ADMIN_USER_IDS?');
    const dashboard = /http:\S+\/dashboard/.exec(output.stdout)![0];
    expect((await fetch(dashboard, { headers: { authorization: `Bearer ${env.API_TOKEN}` } })).status).toBe(
      200,
    );

    members.say(9, UNKNOWN);
    expect((await say(1, `/start ${codeIn(stdout)}`)).text).toContain('my first admin');
    expect((await say(2, `/start ${second}`)).text).toContain('no longer valid');
    await expect(shell()).rejects.toThrow('has an admin');
    members.addBot(1, GROUP);
    const offer = () => telegram.sent.find(({ chat }) => chat.id === GROUP);
    await expect.poll(offer).toBeDefined();
    await press(1, offer()!, 'Allow');

    const chat = GROUP;
    const question = members.say(3, UNKNOWN, { chat });
    members.say(1, 'Only on Sundays, and only ripe ones.', { chat, replyTo: question });
    await press(1, await nextIn(1, 'ripe ones'), 'Keep');
    await say(1, '/auto on', { chat });
    expect((await say(4, UNKNOWN_AGAIN, { chat })).text).toContain('Only on Sundays');
    expect(telegram.sent.filter((sent) => sent.chat.id === 9)).toEqual([]);
  },
);

it(
  'takes the defaults when piped input ends after the documents, but not after a wrong answer',
  { tags: 'slow' },
  async () => {
    const [cwd, other] = [tempFolder(), tempFolder()];
    const [ended, wrong] = await Promise.all([
      runCli(['init'], {}, { cwd, input: `${TOKEN}\n\n\n` }),
      runCli(['init'], {}, { cwd: other, input: '\n\n\n\nlots\n' }),
    ]);
    expect(envIn(cwd)).toMatchObject({ DAILY_BUDGET_USD: '1', START_CLOSED: 'true' });
    expect(envIn(cwd).API_TOKEN).toMatch(/^\w{48}$/);
    // Telegram is out of reach, so there is no name for a link.
    expect(ended.stdout).toContain('/start pair-');
    expect([wrong.code, existsSync(join(other, '.env'))]).toEqual([1, false]);
  },
);

it(
  'switches Redis off unless the environment names one, so that the doctor finds none down',
  { tags: 'slow' },
  async () => {
    const written = async (env: Record<string, string>) => {
      const cwd = tempFolder();
      await runCli(['init'], { redisEnabled: undefined }, { cwd, env, input: '\n\n\n' });
      return envIn(cwd).REDIS_ENABLED;
    };
    const environments = [{}, { REDIS_URL: 'redis://127.0.0.1:1' }, { KNOWLEDGE_STORE: 'redis' }] as const;
    expect(await Promise.all(environments.map(written))).toEqual(['false', undefined, undefined]);
  },
);
