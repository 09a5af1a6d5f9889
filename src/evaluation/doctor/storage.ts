import type { Corpus } from '../../knowledge/corpus.js';
import type { Models } from '../../models/open.js';
import { commandLine } from '../../platform/command-line.js';
import { messageOf } from '../../platform/errors.js';
import { counted } from '../../text/plural.js';
import type { Settings } from '../../platform/settings.js';
import type { Redis } from '../../storage/redis/connection.js';
import { fail, ok, warn, type Finding } from './finding.js';

export async function* checkRedis(redis: Redis, settings: Settings): AsyncIterable<Finding, void, void> {
  if (redis.state === 'off') {
    if (settings.diskCacheMb > 0) {
      return yield ok(
        'Redis',
        'It is switched off. The cache is kept on disk, and only replicas need Redis.',
      );
    }
    return yield warn(
      'Redis',
      'It is switched off and so is the disk cache, so the cache ends with each process.',
      'Set DISK_CACHE_MB above 0, or REDIS_ENABLED=true and REDIS_URL.',
    );
  }
  if (!(await redis.comesUp(2000))) {
    return yield fail(
      'Redis',
      `It is down: ${redis.fault}.`,
      'Start Redis or mend REDIS_URL. To do without it, set REDIS_ENABLED=false.',
    );
  }
  const key = `${redis.prefix}doctor`;
  const info = (await redis.attempt<string>(['INFO', 'everything'], { key, optional: true })) ?? '';
  const field = (name: string) => new RegExp(`^${name}:(.*?)\r?$`, 'm').exec(info)?.[1] ?? 'unknown';
  const version = field('redis_version');
  yield Number.parseInt(version) >= 7
    ? ok('Redis version', version)
    : warn('Redis version', version, 'Use Redis 7 or later.');

  const started = performance.now();
  const refusal = await redis.call(['SET', key, '1', 'PX', '1000']).then(() => undefined, messageOf);
  const ms = performance.now() - started;
  if (refusal) {
    yield fail('Redis writes', refusal, 'Give Redis more memory, or set maxmemory-policy to volatile-lru.');
  }
  const latency = `A round trip takes ${ms.toFixed(1)} ms.`;
  yield ms < settings.redisTimeoutMs / 4
    ? ok('Redis latency', latency)
    : warn('Redis latency', latency, 'Move Redis closer, or raise REDIS_TIMEOUT_MS.');

  const modules = [...info.matchAll(/^module:name=(\w+)/gm)].map(([, name]) => name);
  yield ok('Redis modules', modules.join(', ') || 'None. Only VECTOR_INDEX=redis needs one.');
  const holdsKnowledge = settings.knowledgeStore === 'redis';
  if (field('aof_enabled') === '1') yield ok('Redis persistence', 'Append-only.');
  else if (!holdsKnowledge && !settings.webhookUrl) {
    yield ok('Redis persistence', 'Snapshots at most, which is enough for a cache.');
  } else {
    yield warn(
      'Redis persistence',
      'Snapshots at most: a crash during a deploy can lose the last minute.',
      'Run `CONFIG SET appendonly yes` in redis-cli, and only after that has finished put it in the start command. ' +
        'A Redis that is first restarted with it comes up empty.',
    );
  }

  const policy = field('maxmemory_policy');
  if (holdsKnowledge && policy.startsWith('allkeys')) {
    yield warn(
      'Redis eviction',
      `${policy} may evict the shared knowledge.`,
      'Set maxmemory-policy to volatile-lru.',
    );
  } else if (policy === 'noeviction') {
    yield warn(
      'Redis eviction',
      'noeviction: when it is full, nothing new is cached.',
      'Set maxmemory, and maxmemory-policy to volatile-lru.',
    );
  } else yield ok('Redis eviction', policy);
}

export function* checkKnowledge(
  corpus: Corpus,
  models: Models,
  goneFolders: () => string[],
): Iterable<Finding, void, void> {
  const integrity = corpus.db.get<{ quick_check: string }>('PRAGMA quick_check(1)')?.quick_check;
  if (integrity !== 'ok') {
    return yield fail(
      'Knowledge base',
      `${corpus.db.path} is damaged: ${integrity}`,
      `Run \`${commandLine('export', 'backup.json')}\`, move the file away, then ingest and import.`,
    );
  }
  const { passages, embeddedWith, vectorsMissing } = corpus.snapshot();
  if (passages === 0) {
    return yield warn(
      'Knowledge base',
      'It is empty.',
      `Run \`${commandLine('ingest')} <folder or URL>\`, or set DOCS_PATH.`,
    );
  }
  yield ok(
    'Knowledge base',
    `${counted(passages, 'passage')} from ${counted(corpus.sources().length, 'source')}, in ${corpus.db.path}.`,
  );
  for (const folder of goneFolders()) {
    yield warn(
      'Sources',
      `${folder} is gone, and its documents are still served.`,
      `Mount it again, or run \`${commandLine('remove', folder)}\`.`,
    );
  }
  const missing = embeddedWith === models.embedder?.id ? vectorsMissing : passages;
  if (models.embedder && missing > 0) {
    yield warn(
      'Vectors',
      `${counted(missing, 'passage has', 'passages have')} none.`,
      `Run \`${commandLine('start')}\`, or ingest the sources again.`,
    );
  }
}
