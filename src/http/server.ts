import type { RequestListener } from 'node:http';
import { getRequestListener } from '@hono/node-server';
import { Hono, type Context } from 'hono';
import { HTTPException } from 'hono/http-exception';
import type { Assistant } from '../assistant.js';
import { ClearIncomplete } from '../cache/clearing.js';
import { NotReady } from '../knowledge/replication/waiting.js';
import { UsageError } from '../platform/errors.js';
import type { Bot } from '../telegram/bot.js';
import { updateSchema } from '../telegram/update.js';
import { Access } from './access.js';
import { apiRoutes } from './api.js';
import { dashboardRoutes } from './dashboard/index.js';
import { readJson, secretChecker, type Env } from './request.js';

const MAX_UPDATE_BYTES = 512 * 1024;

export interface HttpOptions {
  bot?: Pick<Bot, 'webhook' | 'receive'> | undefined;
  behindProxy?: boolean;
  /** While it gives false, questions are refused, because the documents have yet to be read. */
  hasDocuments?: () => boolean;
}

export function httpListener(
  assistant: Assistant,
  { bot, behindProxy = false, hasDocuments = () => true }: HttpOptions,
): RequestListener {
  const { apiToken } = assistant.settings;
  const app = new Hono<Env>();
  app.get('/health', healthRoute(assistant));
  if (bot?.webhook) app.post(bot.webhook.path, webhookRoute(bot, bot.webhook.secret));
  if (apiToken) {
    const access = new Access(apiToken, behindProxy, assistant.settings.trustProxy);
    app.route('/', apiRoutes(assistant, access, hasDocuments));
    app.route('/dashboard', dashboardRoutes(assistant, access));
  }
  app.notFound((context) =>
    context.json(
      { error: apiToken ? 'There is no such route.' : 'The API is off, because API_TOKEN is not set.' },
      404,
    ),
  );
  app.onError((error, context) => {
    if (error instanceof HTTPException) {
      const headers: Record<string, string> =
        error.status === 401
          ? { 'www-authenticate': 'Bearer' }
          : error.status === 429
            ? { 'retry-after': '60' }
            : {};
      return context.json({ error: error.message }, error.status, headers);
    }
    if (error instanceof UsageError) return context.json({ error: error.message }, 400);
    if (error instanceof ClearIncomplete || error instanceof NotReady) {
      return context.json({ error: error.message }, 503);
    }
    assistant.log.error(`A request failed: ${error.message}`, { route: context.req.routePath });
    return context.json({ error: 'Something went wrong. The log has the cause.' }, 500);
  });

  const listener = getRequestListener(app.fetch, { autoCleanupIncoming: false });
  return (request, response) => void listener(request, response);
}

function healthRoute(assistant: Assistant): (context: Context<Env>) => Response {
  return (context) => {
    const { problems, warnings } = assistant.health.report();
    const fails = Object.keys(problems).length > 0;
    const body = {
      status: fails ? 'unavailable' : 'ok',
      redis: assistant.redisState === 'up' && warnings.redis ? 'refusing' : assistant.redisState,
      ...(fails && { problems }),
      ...(Object.keys(warnings).length > 0 && { warnings }),
    };
    return context.json(body, fails ? 503 : 200);
  };
}

function webhookRoute(
  bot: Pick<Bot, 'receive'>,
  secret: string,
): (context: Context<Env>) => Promise<Response> {
  const isSecret = secretChecker(secret);
  return async (context) => {
    if (!isSecret(context.req.header('x-telegram-bot-api-secret-token'))) {
      throw new HTTPException(403, { message: 'The secret is wrong.' });
    }
    await bot.receive([await readJson(context, updateSchema, MAX_UPDATE_BYTES)]).catch(() => {
      throw new HTTPException(503, { message: 'The update was not stored.' });
    });
    return context.body(null, 200);
  };
}
