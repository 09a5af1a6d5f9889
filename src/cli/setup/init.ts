import { randomBytes } from 'node:crypto';
import { existsSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import { parse } from 'dotenv';
import { commandLine } from '../../platform/command-line.js';
import { messageOf } from '../../platform/errors.js';
import { readSettings, type Settings } from '../../platform/settings.js';
import { print } from '../session.js';
import { dashboardAddress } from './dashboard-address.js';
import { pairingAdvice } from './pair.js';
import { STEPS, type Step } from './steps.js';

const FIRST_PORT = 3000;

export async function init(): Promise<void> {
  if (existsSync('.env')) {
    throw new Error(
      '.env exists already, and is left as it is. Edit it, or move it away and run init again. ' +
        `For a new pairing link, run \`${commandLine('pair')}\`.`,
    );
  }
  const given = readSettings(process.env);
  const { port, host, apiToken } = given;
  const values = {
    ...(await askAll()),
    START_CLOSED: 'true',
    ALLOW_GROUP_MEMBERS: 'true',
    PORT: String(port ?? (await freePort(host))),
    API_TOKEN: apiToken ?? randomBytes(24).toString('hex'),
    ...(!namesRedis(given) && { REDIS_ENABLED: 'false' }),
  };
  const lines = Object.entries(values).map(([name, value]) => envLine(name, value));
  writeFileSync('.env', lines.join(''), { flag: 'wx', mode: 0o600 });
  print('Wrote .env.');
  print((await nextSteps(readSettings({ ...process.env, ...values }))).join('\n'));
}

/**
 * Whether the environment asks for Redis. If not, `init` switches it off, because one bot needs none and a missing
 * server would be reported as down at every start.
 */
function namesRedis({ knowledgeStore, vectorIndex }: Settings): boolean {
  const { REDIS_URL, REDIS_ENABLED } = process.env;
  return Boolean(REDIS_URL || REDIS_ENABLED) || knowledgeStore === 'redis' || vectorIndex === 'redis';
}

async function nextSteps(settings: Settings): Promise<string[]> {
  const inTelegram = async () => {
    if (!settings.telegramBotToken) {
      return [`With no token there is no Telegram bot. To ask in the terminal: ${commandLine('chat')}`];
    }
    const pairing =
      settings.adminUserIds.length > 0
        ? 'ADMIN_USER_IDS names the admins.'
        : await pairingAdvice(settings, settings.telegramBotToken).catch(messageOf);
    return [
      pairing,
      '',
      'Then add the bot to your group, and press Allow. It serves nobody else until then.',
    ];
  };
  return [
    '',
    `Next: ${commandLine('start')}`,
    '',
    ...(await inTelegram()),
    `The dashboard will be at ${dashboardAddress(settings)}, and its password is API_TOKEN in .env.`,
  ];
}

async function askAll(): Promise<Record<string, string>> {
  let muted = false;
  const output = new Writable({
    write: (chunk: Buffer, _encoding, done) => (muted || process.stdout.write(chunk), done()),
  });
  const input = createInterface({ input: process.stdin, output, terminal: process.stdin.isTTY });
  const lines = input[Symbol.asyncIterator]();
  const values: Record<string, string> = {};
  try {
    for (const step of STEPS) {
      for (let tries = 0, settled = false; !settled; tries++) {
        process.stdout.write(
          `${step.prompt} (Enter ${step.fallback ? `for ${step.fallback}` : 'to skip'}): `,
        );
        muted = step.secret ?? false;
        const line = await lines.next();
        if (muted || !process.stdin.isTTY) print('');
        // In a terminal, the input ends only when the operator gives up.
        if (line.done && (!step.optional || tries > 0 || process.stdin.isTTY)) {
          throw new Error('The input ended, so nothing was written.');
        }
        const typed = (!line.done && line.value.trim()) || (step.fallback ?? '');
        const value = step.read?.(typed) ?? typed;
        settled = !value || (await accepts(step, value));
        if (settled && value) values[step.name] = value;
      }
    }
  } finally {
    input.close();
  }
  return values;
}

async function accepts(step: Step, value: string): Promise<boolean> {
  try {
    envLine(step.name, value);
    print(`  ${await step.check(readSettings({ ...process.env, [step.name]: value }))}`);
    return true;
  } catch (error) {
    print(`  ${messageOf(error)}`);
    return false;
  }
}

/** `.env` has no escapes, so this takes the first kind of quotes that gives the value back whole. */
function envLine(name: string, value: string): string {
  const quotes = /^[\w:./-]+$/.test(value) ? [''] : ["'", '"', '`'].filter((quote) => !value.includes(quote));
  const line = quotes
    .map((quote) => `${name}=${quote}${value}${quote}\n`)
    .find((written) => parse(written)[name] === value);
  if (!line) throw new Error('.env cannot hold this mix of quotation marks. Leave one kind out.');
  return line;
}

/** A port that is taken would stop the bot at its first start. */
async function freePort(host: string): Promise<number> {
  for (let port = FIRST_PORT; port < FIRST_PORT + 100; port++) {
    const free = await new Promise<boolean>((resolve) => {
      const server = createServer().once('error', () => resolve(false));
      server.listen(port, host, () => server.close(() => resolve(true)));
    });
    if (free) return port;
  }
  return FIRST_PORT;
}
