import { join } from 'node:path';
import type { Settings } from '../../src/platform/settings.js';

export const API_TOKEN = 'a-long-enough-api-token';
export const ROOT = join(import.meta.dirname, '../..');
export const MAIN = join(ROOT, 'dist/cli/main.js');
/** Node's options in the image and the systemd recipe. */
export const LAUNCH_OPTIONS = ['--max-semi-space-size=8', '--max-old-space-size=1024'];

/** Addresses that the settings leave out lead nowhere, and a busy machine does not pass for a Redis outage. */
export function environmentOf(settings: Partial<Settings>): Record<string, string> {
  const all = {
    geminiBaseUrl: 'http://127.0.0.1:1',
    telegramApiRoot: 'http://127.0.0.1:1',
    host: '127.0.0.1',
    redisEnabled: settings.redisUrl !== undefined,
    redisTimeoutMs: 1500,
    ...settings,
  };
  const given = Object.entries(all).filter(([, value]) => value !== undefined);
  return {
    PATH: process.env.PATH!,
    ...Object.fromEntries(
      given.map(([key, value]) => [key.replace(/[A-Z]/g, '_$&').toUpperCase(), String(value)]),
    ),
  };
}
