import { Assistant } from '../assistant.js';
import type { CustomModels } from '../models/open.js';
import { createLog } from '../platform/log.js';
import { configureNetwork } from '../platform/network.js';
import { readSettings, type Environment, type Settings } from '../platform/settings.js';
import { openServices } from '../services.js';

export interface LaunchOptions {
  settings?: Partial<Settings>;
  models?: CustomModels;
  /** `start` logs to stdout. Everything else keeps stdout for its results. */
  logTo?: NodeJS.WriteStream;
}

/** Opens an assistant for a command or the library. Unless LOG_LEVEL is set, only a serving bot logs each answer. */
export async function launch(
  env: Environment,
  { settings: options, models, logTo = process.stderr }: LaunchOptions = {},
): Promise<Assistant> {
  const settings = readSettings(env, options);
  const serves =
    logTo === process.stdout && (settings.telegramBotToken !== undefined || settings.port !== undefined);
  const logLevel = serves || options?.logLevel || env.LOG_LEVEL ? settings.logLevel : 'warn';
  const json = env.NODE_ENV === 'production' || (serves && !logTo.isTTY);
  const log = createLog({ ...settings, logLevel }, { stream: logTo, json });
  for (const warning of await configureNetwork(env)) log.warn(warning);
  return new Assistant(await openServices(settings, env, log, models));
}
