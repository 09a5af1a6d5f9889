import { existsSync, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import { ModelError } from '../models/failure.js';
import { geminiEmbeddings } from '../models/gemini.js';
import { messageOf } from '../platform/errors.js';
import { readSettings, type Settings } from '../platform/settings.js';
import { isWebUrl } from '../platform/url.js';
import { checkTelegram } from './doctor/telegram.js';
import { print } from './session.js';

interface Step {
  name: string;
  prompt: string;
  secret: boolean;
  /** Says what it found. Throws for a wrong value, and not when it merely could not be checked. */
  check(settings: Settings): Promise<string>;
}

const UNCHECKED = 'It could not be checked now. Run `askonce doctor` later.';

const STEPS: Step[] = [
  {
    name: 'TELEGRAM_BOT_TOKEN',
    prompt: 'Telegram bot token, from @BotFather',
    secret: true,
    async check(settings) {
      for await (const { check, status, detail } of checkTelegram(settings)) {
        if (check !== 'Telegram token') break;
        if (status === 'fail') throw new Error(detail);
        return detail;
      }
      return UNCHECKED;
    },
  },
  {
    name: 'GEMINI_API_KEY',
    prompt: 'Gemini API key, from Google AI Studio',
    secret: true,
    async check({ geminiApiKey: apiKey, geminiBaseUrl: baseUrl, embeddingModel: model }) {
      try {
        await geminiEmbeddings({ apiKey, baseUrl, model }, 768).embed(
          [{ kind: 'query', text: 'hello' }],
          AbortSignal.timeout(10_000),
        );
        return 'Gemini accepts it.';
      } catch (error) {
        if (error instanceof ModelError && ['bad-key', 'leaked-key', 'no-access'].includes(error.kind))
          throw error;
        return `${messageOf(error)} ${UNCHECKED}`;
      }
    },
  },
  {
    name: 'DOCS_PATH',
    prompt: 'Documents: a folder or the URL of a site',
    secret: false,
    async check({ docsPath = '' }) {
      const known = new Map<string, string>();
      const entries = isWebUrl(docsPath)
        ? (await import('../ingest/sources/site.js')).scanSite(docsPath, { known, maxPages: 5 })
        : (await import('../ingest/sources/folder.js')).scanFolder(docsPath, { known });
      for await (const entry of entries) {
        if (entry.kind === 'read') return `Found documents, such as ${entry.path}.`;
      }
      throw new Error('There is no document there that askonce can read.');
    },
  },
];

export async function init(): Promise<void> {
  if (existsSync('.env')) {
    throw new Error(
      '.env exists already, and is left as it is. Edit it, or move it away and run init again.',
    );
  }
  let muted = false;
  const output = new Writable({
    write: (chunk: Buffer, _encoding, done) => (muted || process.stdout.write(chunk), done()),
  });
  const input = createInterface({ input: process.stdin, output, terminal: process.stdin.isTTY });
  const lines = input[Symbol.asyncIterator]();
  const settings: string[] = [];
  try {
    for (const step of STEPS) {
      for (let settled = false; !settled;) {
        process.stdout.write(`${step.prompt} (Enter to skip): `);
        muted = step.secret;
        const typed = await lines.next();
        if (muted || !process.stdin.isTTY) print('');
        if (typed.done) throw new Error('The input ended, so nothing was written.');
        // A path dragged into a terminal comes in quotes.
        const value = typed.value.trim().replace(/^(['"])(.*)\1$/, '$2');
        settled = !value || (await accepts(step, value));
        if (settled && value) {
          settings.push(`${step.name}=${/^[\w:./-]+$/.test(value) ? value : `'${value}'`}\n`);
        }
      }
    }
  } finally {
    input.close();
  }
  writeFileSync('.env', settings.join(''), { flag: 'wx', mode: 0o600 });
  print('Wrote .env. Next: askonce start');
}

async function accepts(step: Step, value: string): Promise<boolean> {
  try {
    print(`  ${await step.check(readSettings({ ...process.env, [step.name]: value }))}`);
    return true;
  } catch (error) {
    print(`  ${messageOf(error)}`);
    return false;
  }
}
