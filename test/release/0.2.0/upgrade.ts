import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import type { Settings } from '../../../src/platform/settings.js';
import type { Message } from '../../fakes/telegram.js';
import { openTelegram } from '../../rigs/bot.js';
import { startService } from '../../rigs/cli.js';
import { moveClock } from '../../rigs/clock.js';
import { runCommand } from '../../rigs/command.js';
import { RedisServer } from '../../rigs/redis-server.js';
import { closing, tempFolder } from '../../rigs/scope.js';
import { clockAt, copyOfReleased, openGemini, releaseFolder } from '../fixture.js';
import { loadRedis } from '../redis-dump.js';
import { SAME_QUESTIONS, SETTINGS } from './community.js';

const pathOf = (name: string) => join(releaseFolder('0.2.0'), name);
export const released = (name: string) => JSON.parse(readFileSync(pathOf(name), 'utf8'));

/** The release stopped at 00:31, and its shortest-lived notes last ten minutes. */
const MINUTES_LATER = '2026-12-25T00:33:00Z';

export type Stored = { files?: boolean; shared?: boolean; imported?: boolean };

export const WHOLE: [string, Stored][] = [
  ['the data folder, with no Redis', { files: true }],
  ['Redis, with an empty data folder', { shared: true }],
  ['the data folder and Redis together', { files: true, shared: true }],
];

/** The Telegram stand-in, with the chats as the release left them. `sent` finds a message by its name in the fixture. */
async function openReleasedChats() {
  const chat = await openTelegram();
  const { telegram } = chat;
  const { messages, named, nextUpdate } = released('telegram.json');
  const restored: Message[] = messages.map((message: Message) => telegram.record(message));
  while (telegram.push({}).update_id < nextUpdate);
  telegram.pending = [];
  return { ...chat, sent: (name: string) => restored.find(({ message_id }) => message_id === named[name])! };
}

/** Today's build, given only the named parts of what the release left behind. No setting names an admin or a chat. */
export async function upgrade({ files, shared, imported }: Stored, time = MINUTES_LATER) {
  moveClock(Date.parse(time) - Date.now());
  const redis = shared ? closing(await RedisServer.start()) : undefined;
  if (redis) await loadRedis(redis, released('redis.json'));
  const { gemini, settings: model } = await openGemini({ groups: SAME_QUESTIONS });
  const settings = {
    ...model,
    ...SETTINGS,
    dataDir: files ? copyOfReleased('0.2.0', 'data-dir') : tempFolder(),
    redisUrl: redis?.url,
    knowledgeStore: shared ? ('redis' as const) : ('local' as const),
  };
  const run = async (args: string[], more?: Partial<Settings>) => {
    const { code, stdout, stderr } = await runCommand(args, { ...settings, ...more });
    expect(code, stderr).toBe(0);
    return stdout;
  };
  if (imported) await run(['import', pathOf('export.json')]);
  return {
    gemini,
    run,
    json: async (...args: string[]) => JSON.parse(await run(args)),
    async start() {
      const chat = await openReleasedChats();
      const launch = clockAt(new Date().toISOString());
      const service = await startService({ ...settings, ...chat.settings, adminUserIds: undefined }, launch);
      return { ...chat, ...service, gemini, ask: (query: string) => service.json('/query', { query }) };
    },
  };
}
