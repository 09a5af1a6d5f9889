import { splitDocsPath } from '../../ingest/sources/docs-path.js';
import { nameOf } from '../../ingest/sources/name.js';
import { scanSource } from '../../ingest/sources/scan.js';
import { ModelError } from '../../models/failure.js';
import { geminiEmbeddings } from '../../models/gemini.js';
import { commandLine } from '../../platform/command-line.js';
import { messageOf } from '../../platform/errors.js';
import type { Settings } from '../../platform/settings.js';
import { linkStyleAdvice } from '../doctor/link-style.js';
import { checkTelegram } from '../doctor/telegram.js';

/** One question of `init`, for one setting. */
export interface Step {
  name: string;
  prompt: string;
  secret?: boolean;
  /** What Enter gives. */
  fallback?: string;
  /** Piped input may end before this question. */
  optional?: boolean;
  /** Turns what was typed into the setting's value. An empty one leaves the setting out. */
  read?(typed: string): string;
  /** Says what it found. Throws for a wrong value, and not when it merely could not be checked. */
  check(settings: Settings): Promise<string> | string;
}

const unchecked = () => `It could not be checked now. Run \`${commandLine('doctor')}\` later.`;

/** A path dragged into a terminal comes in quotes, and so may a pasted key. */
const unquoted = (typed: string): string => typed.replace(/^(['"])(.*)\1$/, '$2');

/** Scripts pipe their answers in this order, so a new question goes last and is optional. */
export const STEPS: Step[] = [
  {
    name: 'TELEGRAM_BOT_TOKEN',
    prompt: 'Telegram bot token, from @BotFather',
    secret: true,
    read: unquoted,
    async check(settings: Settings): Promise<string> {
      for await (const { check, status, detail } of checkTelegram(settings)) {
        if (check !== 'Telegram token') break;
        if (status === 'fail') throw new Error(detail);
        return detail;
      }
      return unchecked();
    },
  },
  {
    name: 'GEMINI_API_KEY',
    prompt: 'Gemini API key, from Google AI Studio',
    secret: true,
    read: unquoted,
    async check({
      geminiApiKey: apiKey,
      geminiBaseUrl: baseUrl,
      embeddingModel: model,
    }: Settings): Promise<string> {
      try {
        await geminiEmbeddings({ apiKey, baseUrl, model }, 768).embed(
          [{ kind: 'query', text: 'hello' }],
          AbortSignal.timeout(10_000),
        );
        return 'Gemini accepts it.';
      } catch (error) {
        if (error instanceof ModelError && ['bad-key', 'leaked-key', 'no-access'].includes(error.kind)) {
          throw error;
        }
        return `${messageOf(error)} ${unchecked()}`;
      }
    },
  },
  {
    name: 'DOCS_PATH',
    prompt: 'Documents: a folder or the URL of a site',
    read: unquoted,
    async check(settings: Settings): Promise<string> {
      const found: string[] = [];
      for (const location of splitDocsPath(settings.docsPath)) found.push(await firstDocument(location));
      const links = linkStyleAdvice(settings);
      return `Found documents, such as ${found.join(' and ')}.${links ? ` ${links.detail} ${links.remedy}` : ''}`;
    },
  },
  {
    name: 'BOT_ABOUT',
    prompt: 'What the community is about, in a sentence or two',
    optional: true,
    check: () => 'The model is told this with every question.',
  },
  {
    name: 'DAILY_BUDGET_USD',
    prompt: 'Daily budget for the model, in dollars, or "none"',
    fallback: '1',
    optional: true,
    read: (typed) =>
      /^"?none"?$/i.test(typed) ? '' : typed.replace(/^\$\s*(?=\S)|(?<=\d)\s*(\$|usd)$/i, ''),
    check: ({ dailyBudgetUsd }) =>
      `Past $${dailyBudgetUsd} in a day, the bot gives only cached answers and quotations.`,
  },
];

async function firstDocument(location: string): Promise<string> {
  // This refuses a URL that cannot be a source, in words that show no password.
  const name = nameOf(location);
  for await (const entry of scanSource(location, { known: new Map(), maxPages: 5 })) {
    if (entry.kind === 'read') return entry.path;
  }
  throw new Error(`There is no document there that askonce can read: ${name}`);
}
