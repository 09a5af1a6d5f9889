import { Assistant } from '../../src/assistant.js';
import type { CustomModels } from '../../src/models/open.js';
import { createLog } from '../../src/platform/log.js';
import { readSettings, type Settings } from '../../src/platform/settings.js';
import { openServices } from '../../src/services.js';
import { FakeGemini } from '../fakes/gemini.js';
import type { Behaviour } from '../fakes/model-server.js';
import { environmentOf } from './environment.js';
import { RedisServer } from './redis-server.js';
import { capturedLog, closing, tempFolder } from './scope.js';

export const DOCS = {
  'account.md':
    '# Account\n\n## Password reset\n\nTo reset your password, open Settings and choose Reset. The link lasts 15 minutes.\n\n' +
    '## Closing\n\nTo close your account, write to help@example.com.\n',
  'billing.md': '# Refunds\n\nA refund takes 5 business days to reach your card.\n',
  'sdk.md':
    '# SDK\n\n## Python\n\nInstall the SDK for Python with `pip install acme`.\n\n## Webhooks\n\nVerify webhook signatures with the shared key.\n',
};

export const RESET = 'How do I reset my password?';
export const RESET_AGAIN = 'What is the way to reset a forgotten password?';
export const REFUND = 'How long does a refund take?';
export const UNKNOWN = 'Do zebras juggle pineapples?';
export const UNKNOWN_AGAIN = 'Can zebras really juggle pineapples?';
export const GROUPS = [
  [RESET, 'reset'],
  [RESET_AGAIN, 'reset'],
  [UNKNOWN, 'zebras'],
  [UNKNOWN_AGAIN, 'zebras'],
] as const;

/** No Redis and no model unless the options name them. */
export async function openAssistant(options: Partial<Settings> = {}, custom?: CustomModels) {
  const settings = readSettings(environmentOf({ dataDir: tempFolder(), ...options }));
  const target = capturedLog();
  const services = await openServices(settings, {}, createLog(settings, target), custom);
  const assistant = closing(new Assistant(services));
  return Object.assign(assistant, {
    services,
    logged: target.lines,
    ask: async (...args: Parameters<Assistant['answer']>) => (await assistant.answer(...args)).answer,
  });
}

export type TestAssistant = Awaited<ReturnType<typeof openAssistant>>;

/** A real Redis, the Gemini stand-in and an assistant that has ingested `files`. `another` opens a second one. */
export async function openWorld(
  options: Partial<Settings> = {},
  { files = DOCS, ...behaviour }: Behaviour & { files?: Record<string, string> } = {},
) {
  const redis = closing(await RedisServer.start());
  const gemini = closing(
    await new FakeGemini({ groups: GROUPS, unruly: process.env.UNRULY_SEED, ...behaviour }).listen(),
  );
  const docs = tempFolder(files);
  const base = { redisUrl: redis.url, geminiApiKey: 'AQ.test-key', geminiBaseUrl: gemini.url, ...options };
  const another = async (more: Partial<Settings> = {}) => {
    const opened = await openAssistant({ ...base, ...more });
    await opened.ingest([docs]);
    gemini.take();
    return opened;
  };
  return { redis, gemini, docs, base, assistant: await another(), another };
}

/** Puts a record in as a backup would bring it. */
export function restoreRecord(assistant: Assistant, kind: string, key: string, value: unknown) {
  const records = [{ kind, key, value, changedAt: Date.now() }];
  return assistant.importData(JSON.stringify({ askonce: 'export', format: 1, records, uploads: [] }));
}
