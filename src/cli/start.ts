import { once } from 'node:events';
import type { Assistant } from '../assistant.js';
import type { OpenPort } from '../http/port.js';
import type { SyncScheduler } from '../ingest/schedule/scheduler.js';
import { commandLine } from '../platform/command-line.js';
import { UsageError } from '../platform/errors.js';
import { readSettings } from '../platform/settings.js';
import { orAbort } from '../platform/time.js';
import { requireWritable } from './data-dir.js';
import { exposureOf } from './exposure.js';
import { onRailway, railwayWarnings } from './railway.js';
import { loadEnvironment, stopSignal, withAssistant } from './session.js';
import { dashboardAddress } from './setup/dashboard-address.js';
import { converse } from './terminal/chat.js';

export async function start(): Promise<void> {
  const stop = stopSignal();
  const { telegramBotToken, webhookUrl, port, host, dataDir } = readSettings(loadEnvironment());
  if (telegramBotToken && webhookUrl && port === undefined) {
    throw new UsageError('PORT should be set, for WEBHOOK_URL to reach.');
  }
  requireWritable(dataDir, process.env);
  const http = port === undefined ? undefined : await (await import('../http/port.js')).openPort(port, host);
  const run = async (assistant: Assistant) => {
    const scheduler = assistant.syncScheduler();
    try {
      if (http || telegramBotToken !== undefined) return await serve(assistant, scheduler, http, stop);
      await orAbort(prepare(assistant, scheduler, { patient: true }), stop);
      await converse(assistant, stop);
    } catch (error) {
      if (error !== stop.reason) throw error;
    } finally {
      scheduler.stop();
    }
  };
  await withAssistant(run, { logTo: process.stdout }).finally(() => http?.close());
}

/** A new replica reads no documents while it waits, since it cannot tell which of their folders are private. */
async function prepare(
  assistant: Assistant,
  scheduler: SyncScheduler,
  options?: { patient: boolean },
): Promise<void> {
  await assistant.ready();
  warnOfSettings(assistant);
  assistant.logModelEnds();
  await scheduler.start(options);
  await assistant.warmUp();
}

function warnOfSettings(assistant: Assistant): void {
  const { settings, log } = assistant;
  const { keyless, unpriced } = assistant.status();
  for (const warning of railwayWarnings(process.env, settings)) log.warn(warning);
  const exposure = exposureOf(settings, assistant.access.isClosed());
  if (exposure) log.warn(`${exposure.risk} ${exposure.remedy}`);
  if (settings.telegramBotToken && assistant.access.admins().length === 0) {
    log.warn(
      `The bot has no admin yet. Open its pairing link, or get a new one with \`${commandLine('pair')}\`.`,
    );
  }
  if (keyless) {
    log.warn('There is no GEMINI_API_KEY, so answers are quotations from the documents.');
  }
  if (settings.dailyBudgetUsd !== undefined && unpriced) {
    log.warn('DAILY_BUDGET_USD cannot cap a model with no known price. Add it to config/prices.yaml.');
  }
}

async function serve(
  assistant: Assistant,
  scheduler: SyncScheduler,
  http: OpenPort | undefined,
  stop: AbortSignal,
): Promise<void> {
  const { settings, log, health } = assistant;
  let hasDocuments = false;
  health.failWhile('documents', () =>
    hasDocuments || assistant.waiting ? undefined : 'The documents are being read.',
  );
  // The bot takes no updates until the documents are read. Telegram keeps them meanwhile, so none is answered from an
  // empty knowledge base.
  const documentsRead = prepare(assistant, scheduler);
  documentsRead.catch(() => {});
  const bot =
    settings.telegramBotToken === undefined
      ? undefined
      : new (await import('../telegram/bot.js')).Bot(assistant, settings.telegramBotToken, documentsRead);
  try {
    if (http) {
      log.info(`Port ${http.port} is open, and /health tells when the bot is ready.`);
      const { httpListener } = await import('../http/server.js');
      http.serve(
        httpListener(assistant, {
          bot,
          behindProxy: onRailway(process.env),
          hasDocuments: () => hasDocuments,
        }),
      );
    }
    await orAbort(documentsRead, stop);
    hasDocuments = true;
    if (http) log.info(`Serving HTTP on ${settings.host}:${http.port}.`, { port: http.port });
    if (http && settings.apiToken) {
      log.info(
        `The dashboard is at ${dashboardAddress({ ...settings, port: http.port })} (sign in with API_TOKEN).`,
      );
    }
    if (!stop.aborted) await Promise.race([once(stop, 'abort'), ...(bot ? [bot.ended] : [])]);
    log.info('Stopping, once the answers in hand are out.');
  } finally {
    await Promise.all([http?.close(), bot?.close()]);
  }
}
