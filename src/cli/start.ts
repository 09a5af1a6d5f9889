import { once } from 'node:events';
import type { Assistant } from '../assistant.js';
import { UsageError } from '../platform/errors.js';
import { orAbort } from '../platform/time.js';
import { converse } from './asking.js';
import { onRailway, railwayWarnings } from './railway.js';
import { stopSignal, withAssistant } from './session.js';

export function start(): Promise<void> {
  const stop = stopSignal();
  return withAssistant(
    async (assistant) => {
      const { settings, log } = assistant;
      const { keyless, unpriced } = assistant.status();
      const { telegramBotToken, webhookUrl, port } = settings;
      if (telegramBotToken && webhookUrl && port === undefined) {
        throw new UsageError('PORT should be set, for WEBHOOK_URL to reach.');
      }
      for (const warning of railwayWarnings(process.env, settings)) log.warn(warning);
      if (keyless) {
        log.warn('There is no GEMINI_API_KEY, so answers are quotations from the documents.');
      }
      if (settings.dailyBudgetUsd !== undefined && unpriced) {
        log.warn('DAILY_BUDGET_USD cannot cap a model with no known price. Add it to config/prices.yaml.');
      }

      const scheduler = assistant.syncScheduler();
      try {
        await orAbort(scheduler.start(), stop);
        await orAbort(assistant.warmUp(), stop);
        await (telegramBotToken === undefined && port === undefined
          ? converse(assistant, stop)
          : serve(assistant, stop));
      } catch (error) {
        if (error !== stop.reason) throw error;
      } finally {
        scheduler.stop();
      }
    },
    { logTo: process.stdout },
  );
}

async function serve(assistant: Assistant, stop: AbortSignal): Promise<void> {
  const {
    settings: { telegramBotToken, port, host },
    log,
  } = assistant;
  const bot =
    telegramBotToken === undefined
      ? undefined
      : new (await import('../telegram/bot.js')).Bot(assistant, telegramBotToken);
  let http;
  try {
    if (port !== undefined) {
      const { serveHttp } = await import('../http/server.js');
      http = await serveHttp(assistant, { port, bot, behindProxy: onRailway(process.env) });
      log.info(`Serving HTTP on ${host}:${http.port}.`, { port: http.port });
    }
    if (!stop.aborted) await Promise.race([once(stop, 'abort'), ...(bot ? [bot.ended] : [])]);
    log.info('Stopping, once the answers in hand are out.');
  } finally {
    await Promise.all([http?.close(), bot?.close()]);
  }
}
