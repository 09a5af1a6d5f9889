import { Assistant } from './assistant.js';
import { createLog } from './platform/log.js';
import type { GivenModels } from './models/open.js';
import { readSettings, type Environment, type Settings } from './platform/settings.js';

interface OpenOptions {
  settings?: Partial<Settings>;
  models?: GivenModels;
  /** `start` logs to stdout. Everything else keeps stdout for its results. */
  logTo?: NodeJS.WriteStream;
}

/** An assistant for a command or a program. Only a service logs each answer unless LOG_LEVEL says so. */
export function launch(
  env: Environment,
  { settings: options, models, logTo = process.stderr }: OpenOptions = {},
): Promise<Assistant> {
  const settings = readSettings(env, options);
  const serves =
    logTo === process.stdout && (settings.telegramBotToken !== undefined || settings.port !== undefined);
  const logLevel = serves || options?.logLevel || env.LOG_LEVEL ? settings.logLevel : 'warn';
  const json = env.NODE_ENV === 'production' || (serves && !logTo.isTTY);
  return Assistant.open(settings, env, createLog({ ...settings, logLevel }, { stream: logTo, json }), models);
}
