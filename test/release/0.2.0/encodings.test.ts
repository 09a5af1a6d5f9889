// During an upgrade, replicas of the release read what today's build writes, and a rollback reads it later.
import { expect, it } from 'vitest';
import { MINUTE } from '../../../src/platform/time.js';
import type { Message } from '../../fakes/telegram.js';
import { tempFolder } from '../../rigs/scope.js';
import { dumpRedis, type Dump } from '../redis-dump.js';
import { runCommunity } from './community.js';
import { released } from './upgrade.js';

/** The keys of the other notes are hashes of a message's id, a path or a random code, which differ from run to run. */
const SAME_IN_EVERY_RUN =
  /:(?:conversation|latest|fragments|group-offer|paired|ticket-album|internal-album):[0-9a-f]+$/;

const withoutIds = (text: string) =>
  text
    .replace(/^(record:\["[^"]+").*/, '$1')
    .replace(/\d{4}-\d\d-\d\d/g, 'DAY')
    .replace(/\b[0-9a-f]{8,}\b/g, 'ID')
    .replace(/\d+/g, 'N');

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The path and type of each leaf. JSON inside a string is opened, so that its encoding counts too. */
function leavesOf(value: unknown, path: string): string[] {
  const inner = typeof value === 'string' ? parsed(value) : undefined;
  if (inner !== undefined) return leavesOf(inner, `${path} JSON`);
  if (Array.isArray(value)) return value.flatMap((item) => leavesOf(item, `${path}[]`));
  if (value === null || typeof value !== 'object') {
    return [`${path} ${value === null ? 'null' : typeof value}`];
  }
  return Object.entries(value).flatMap(([name, item]) => leavesOf(item, `${path}.${withoutIds(name)}`));
}

/** A sorted set has its data in its members. */
const formsIn = (dump: Dump) =>
  Object.entries(dump).flatMap(([key, { type, value }]) => {
    const name = `${SAME_IN_EVERY_RUN.test(key) ? key : withoutIds(key)} ${type}`;
    return leavesOf(type === 'zset' ? Object.keys(value) : value, name);
  });

function longestLives(dump: Dump): Map<string, number> {
  const lives = new Map<string, number>();
  for (const [key, { ttlMs = Infinity }] of Object.entries(dump)) {
    lives.set(withoutIds(key), Math.max(ttlMs, lives.get(withoutIds(key)) ?? 0));
  }
  return lives;
}

const buttonsIn = (messages: Iterable<Message>) =>
  [...messages]
    .flatMap(({ reply_markup }) => reply_markup?.inline_keyboard.flat() ?? [])
    .flatMap(({ callback_data }) => (callback_data ? withoutIds(callback_data) : []));

const missing = (before: string[], now: string[]) => [...new Set(before)].filter((one) => !now.includes(one));

it(
  'writes the keys, encodings, expiries and buttons that the release wrote for the same steps',
  { tags: 'slow', timeout: 300_000 },
  async () => {
    const { redis, telegram, exported } = await runCommunity(tempFolder());
    const [before, now]: [Dump, Dump] = [released('redis.json'), await dumpRedis(redis)];
    expect(missing(formsIn(before), formsIn(now))).toEqual([]);

    const lives = longestLives(now);
    const changed = [...longestLives(before)].filter(
      ([key, ms]) => lives.get(key) !== ms && !(Math.abs(lives.get(key)! - ms) < 4 * MINUTE),
    );
    expect(changed).toEqual([]);

    const { messages } = released('telegram.json');
    expect(missing(buttonsIn(messages), buttonsIn(telegram.messages.values()))).toEqual([]);

    // The release's importer refuses a higher format, and a whole file for one record of a kind that it does not know.
    const [backup, today] = [released('export.json'), JSON.parse(exported)];
    const kindsIn = ({ records }: { records: { kind: string }[] }) => records.map(({ kind }) => kind);
    expect([today.format, kindsIn(today)]).toEqual([backup.format, kindsIn(backup)]);
    expect(missing(leavesOf(backup, 'export'), leavesOf(today, 'export'))).toEqual([]);
  },
);
