import { z } from 'zod';
import { UsageError } from './errors.js';
import { isWebUrl } from './url.js';

const HOUR = 3600;
const DAY = 24 * HOUR;

// Each kind of value takes text, as the environment gives it, or the typed value, as the library does.
const text = z.string({ error: 'text' });

function numeric(expected: string, valid: (value: number) => boolean) {
  return z
    .union([z.number(), z.string()], { error: expected })
    .transform((value) => (typeof value === 'number' || /^-?\d*\.?\d+$/.test(value) ? Number(value) : NaN))
    .refine((value) => Number.isFinite(value) && valid(value), expected);
}

function whole(min: number, max = 2 ** 31 - 1, unit = '') {
  const expected = `a whole number${unit} from ${min}${max < 2 ** 31 - 1 ? ` to ${max}` : ' up'}`;
  return numeric(expected, (value) => Number.isInteger(value) && value >= min && value <= max);
}

function choice<const Values extends readonly [string, ...string[]]>(...values: Values) {
  return text.toLowerCase().pipe(z.enum(values, { error: `one of ${values.join(', ')}` }));
}

const ttl = whole(1, undefined, ' of seconds');
const flag = z.union([z.boolean(), z.stringbool()], { error: 'true or false' });
const webUrl = text.refine((url) => isWebUrl(url) && URL.canParse(url), 'an http:// or https:// URL');
const ids = z
  .union([
    z.array(z.number()),
    z.string().transform((list) =>
      list
        .split(/[\s,;]+/)
        .filter(Boolean)
        .map(Number),
    ),
  ])
  .refine(
    (list) => list.every(Number.isSafeInteger),
    'numeric Telegram ids separated by commas (/id shows them)',
  );
const interval = z
  .union([z.number(), z.string()])
  .transform((value) => {
    const [, amount, unit = ''] = /^(\d*\.?\d+) ?([smhd]?)$/i.exec(String(value)) ?? [];
    return Number(amount) * ({ m: 60, h: HOUR, d: DAY }[unit.toLowerCase()] ?? 1);
  })
  .refine((seconds) => seconds <= 24 * DAY, 'seconds, or a span such as 15m, 6h or 1d, up to 24d');
const modelId = text
  .regex(/^\S+$/, 'a model id with no spaces')
  .transform((id) => id.replace(/^models\//, ''));
const providerModel = text.regex(/^\S+$/, 'provider:model, such as openai:llama3.2, or a Gemini model id');
const secret = text.regex(/^[\x21-\x7e]+$/, 'printable ASCII with no spaces');

const schema = z.object({
  telegramBotToken: text
    .regex(/^\d+:[\w-]+$/, 'the token from @BotFather, such as 123456:ABC-def')
    .optional(),
  telegramApiRoot: webUrl.default('https://api.telegram.org'),
  botAbout: text.max(2000, 'a few sentences, up to 2,000 characters').optional(),
  adminUserIds: ids.default([]),
  allowedChatIds: ids.default([]),
  startClosed: flag.default(false),
  allowGroupMembers: flag.default(false),
  supportChatId: z
    .union([z.number(), text.transform((place) => (/^-?\d+$/.test(place) ? Number(place) : place))])
    .refine(
      (place) => Number.isSafeInteger(place) || /^-\d{1,15}:[1-9]\d{0,9}$/.test(String(place)),
      'one numeric Telegram chat id (/id shows it), or chat:topic',
    )
    .optional(),
  autoAnswerChats: z
    .union([
      z.array(z.coerce.string()),
      z.string().transform((list) => list.split(/[\s,;]+/).filter(Boolean)),
    ])
    .refine(
      (list) => list.every((place) => /^-\d+(:\d+)?$/.test(place)),
      'ids of groups, or group:topic, separated by commas (/id shows them)',
    )
    .default([]),
  autoAnswerDelay: numeric('seconds, from 0 to 600', (seconds) => seconds >= 0 && seconds <= 600).default(20),
  falseHelperWarnings: flag.default(true),
  deletePostedSecrets: flag.default(false),
  webhookUrl: webUrl.optional(),
  webhookSecret: text.regex(/^[\w-]{1,256}$/, '1 to 256 of the characters A-Z a-z 0-9 _ -').optional(),
  rateLimitPerMinute: whole(0).default(20),
  chatRateLimitPerMinute: whole(0).optional(),
  maxConcurrentAnswers: whole(1).default(64),
  maxQueuedQuestions: whole(1).default(1000),
  retentionDays: whole(1, 3650).default(90),
  questionLog: flag.default(true),
  weeklyDigest: flag.default(true),
  tz: text.optional(),

  geminiApiKey: secret.optional(),
  geminiBaseUrl: webUrl.default('https://generativelanguage.googleapis.com'),
  geminiModel: modelId.default('gemini-3.5-flash-lite'),
  embeddingModel: modelId.default('gemini-embedding-2'),
  embeddingDimensions: whole(1, 8192).optional(),
  dailyBudgetUsd: numeric('dollars, such as 2.50', (usd) => usd >= 0).optional(),
  modelTimeoutMs: whole(100, 600_000, ' of milliseconds').default(8000),
  modelThinking: choice('minimal', 'low', 'medium', 'high', 'default').default('minimal'),
  chatModel: providerModel.optional(),
  fallbackModel: providerModel.optional(),
  openaiBaseUrl: webUrl.optional(),
  openaiApiKey: secret.optional(),
  transcriptionModel: text.optional(),
  embeddingBaseUrl: webUrl.optional(),
  embeddingApiKey: secret.optional(),
  embeddingQueryPrefix: text.optional(),
  embeddingDocumentPrefix: text.optional(),
  rerankUrl: webUrl.optional(),
  rerankModel: text.optional(),
  rerankApiKey: secret.optional(),

  redisUrl: text
    .refine(
      (url) =>
        /^rediss?\+(sentinel:\/\/.+\/.+|cluster:\/\/.+)/.test(url) ||
        (/^rediss?:\/\/[^/]+(\/\d*)?(\?.*)?$/.test(url) && URL.canParse(url)),
      'redis://[user:password@]host:port/db, or rediss://, redis+sentinel://hosts/name or redis+cluster://hosts',
    )
    .default('redis://localhost:6379/0'),
  redisEnabled: flag.default(true),
  redisPrefix: text
    .regex(/^[^\s{}]+$/, 'a key prefix with no spaces or braces, such as askonce:')
    .transform((prefix) => (prefix.endsWith(':') ? prefix : `${prefix}:`))
    .default('askonce:'),
  redisTimeoutMs: whole(1, 60_000, ' of milliseconds').default(200),
  redisCaFile: text.optional(),
  redisTlsVerify: flag.default(true),
  redisTtlResponse: ttl.default(DAY),
  redisTtlGeneration: ttl.default(90 * DAY),
  redisTtlTransform: ttl.default(7 * DAY),
  redisTtlMatch: ttl.default(90 * DAY),
  redisTtlEmbedding: ttl.default(30 * DAY),
  redisTtlRetrieval: ttl.default(DAY),
  redisTtlValidation: ttl.default(90 * DAY),
  redisTtlRerank: ttl.default(90 * DAY),
  redisTtlConversation: ttl.default(HOUR / 2),
  memoryCacheMb: whole(1, 4096).default(8),
  diskCacheMb: whole(0, 1_000_000).default(256),
  matchEnabled: flag.default(true),
  matchMaxQuestions: whole(1).default(50_000),

  dataDir: text.default('./data'),
  docsPath: text.optional(),
  docsExclude: z
    .union([z.array(text), text.transform((list) => list.split(/[,;\n]/))], {
      error: 'patterns separated by commas',
    })
    .transform((list) => list.map((pattern) => pattern.trim()).filter(Boolean))
    .optional(),
  docsArchives: flag.optional(),
  docsBaseUrl: webUrl.optional(),
  docsLinkStyle: choice('file', 'page').default('file'),
  syncInterval: interval.optional(),
  crawlMaxPages: whole(1).default(2000),
  knowledgeStore: choice('local', 'redis').default('local'),
  vectorIndex: choice('local', 'redis').default('local'),
  configDir: text.optional(),

  port: whole(0, 65_535).optional(),
  host: text.default('0.0.0.0'),
  apiToken: secret.optional(),
  apiRateLimitPerMinute: whole(0).default(0),
  trustProxy: flag.optional(),
  logLevel: choice('error', 'warn', 'info', 'debug', 'silent').default('info'),
});

export type Settings = z.output<typeof schema>;
export type Environment = Readonly<Record<string, string | undefined>>;

const environmentName = (key: string): string => key.replace(/[A-Z]/g, '_$&').toUpperCase();
const keys = Object.keys(schema.shape) as (keyof Settings)[];

export const SETTING_NAMES = keys.map(environmentName);

/** Options override the environment. An empty variable counts as unset. Errors never repeat a value. */
export function readSettings(env: Environment, options: Partial<Settings> = {}): Settings {
  const unknown = Object.keys(options).filter((key) => !(key in schema.shape));
  if (unknown.length > 0) throw new UsageError(`Unknown option: ${unknown.join(', ')}.`);
  const onRailway: Environment = {
    WEBHOOK_URL: env.RAILWAY_PUBLIC_DOMAIN && `https://${env.RAILWAY_PUBLIC_DOMAIN}`,
    DATA_DIR: env.RAILWAY_VOLUME_MOUNT_PATH,
  };
  const variable = (name: string) => env[name]?.trim() || onRailway[name] || undefined;
  const given = keys.map((key) => [key, options[key] ?? variable(environmentName(key))]);
  const parsed = schema.safeParse(Object.fromEntries(given));
  if (!parsed.success) {
    const wrong = parsed.error.issues.map(
      (issue) => `${environmentName(String(issue.path[0]))} should be ${issue.message}.`,
    );
    throw new UsageError(wrong.join('\n'));
  }
  // An operator who limits how long responses are kept means the written answers too.
  const isSet = (key: keyof Settings) => (options[key] ?? variable(environmentName(key))) !== undefined;
  if (isSet('redisTtlResponse') && !isSet('redisTtlGeneration')) {
    parsed.data.redisTtlGeneration = parsed.data.redisTtlResponse;
  }
  const conflict = conflictIn(parsed.data);
  if (conflict) throw new UsageError(conflict);
  return parsed.data;
}

function conflictIn(settings: Settings): string | undefined {
  for (const key of ['knowledgeStore', 'vectorIndex'] as const) {
    if (settings[key] === 'redis' && !settings.redisEnabled) {
      return `${environmentName(key)}=redis needs REDIS_ENABLED to be true.`;
    }
  }
  if (settings.embeddingBaseUrl && settings.embeddingModel === schema.shape.embeddingModel.parse(undefined)) {
    return 'EMBEDDING_MODEL should name a model of the server at EMBEDDING_BASE_URL.';
  }
  return undefined;
}

/** Every value that must stay out of logs and error messages. */
export function secretsOf(settings: Settings): string[] {
  const urlPasswords = Object.values(settings).flatMap((value) => {
    const password = typeof value === 'string' && /^[a-z+]+:\/\/[^:/]*:(.+)@/.exec(value)?.[1];
    return password ? [password, new URLSearchParams(`p=${password}`).get('p') ?? ''] : [];
  });
  const named = keys
    .filter((key) => /(Token|Key|Secret)$/.test(key))
    .map((key) => String(settings[key] ?? ''));
  const sentinelPassword = new URLSearchParams(settings.redisUrl.split('?')[1]).get('sentinelPassword') ?? '';
  return [...named, sentinelPassword, settings.telegramBotToken?.split(':')[1] ?? '', ...urlPasswords].filter(
    Boolean,
  );
}

/** SUPPORT_CHAT_ID in its parts. A forum's General topic is number 1 in links, and has no id in the Bot API. */
export function supportChatIn({
  supportChatId,
}: Pick<Settings, 'supportChatId'>): { chat: number; topic?: number } | undefined {
  if (supportChatId === undefined) return undefined;
  const [chat, topic = 1] = String(supportChatId).split(':').map(Number);
  return topic > 1 ? { chat: chat!, topic } : { chat: chat! };
}
