import { Hono, type Context } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { z } from 'zod';
import type { Assistant } from '../assistant.js';
import { nearMiss } from '../platform/near-miss.js';
import { tooManyRequests, type Access } from './access.js';
import { Metrics } from './metrics.js';
import { openApi } from './openapi.js';
import { readFields, readJson, type Env } from './request.js';
import { clearBody, queryBody, searchBody } from './schemas.js';

let turn: Promise<void> | undefined;

/**
 * Resumes all requests of one turn of the event loop together, so that they share one check of whether the knowledge
 * base has changed.
 */
const endOfTurn = (): Promise<void> =>
  (turn ??= new Promise((resolve) => setImmediate(() => resolve((turn = undefined)))));

/** The routes behind the bearer token. */
export function apiRoutes(assistant: Assistant, access: Access, hasDocuments: () => boolean): Hono<Env> {
  const metrics = new Metrics(assistant);
  const { apiRateLimitPerMinute } = assistant.settings;
  const limit = assistant.rateLimit('api', apiRateLimitPerMinute);
  const routes = new Hono<Env>();
  const route = (
    method: 'GET' | 'POST',
    path: string,
    handle: (context: Context<Env>) => Response | Promise<Response>,
    limited = false,
  ) =>
    routes.all(path, async (context) => {
      if (!access.hasBearer(context)) {
        throw new HTTPException(401, { message: 'Send the header "Authorization: Bearer <API_TOKEN>".' });
      }
      if (context.req.method !== method) {
        return context.json({ error: `${path} takes ${method}.` }, 405, { allow: method });
      }
      if (limited && (await limit.take('all')) !== 'allowed') {
        throw tooManyRequests('API_RATE_LIMIT_PER_MINUTE is reached.');
      }
      return handle(context);
    });
  const asking = (path: string, handle: (context: Context<Env>) => Promise<Response>) =>
    route(
      'POST',
      path,
      (context) => {
        const error = assistant.waiting ?? (hasDocuments() ? undefined : 'The documents are being read.');
        return error ? context.json({ error }, 503, { 'retry-after': '5' }) : handle(context);
      },
      apiRateLimitPerMinute > 0,
    );
  const requireRoom = () => {
    if (assistant.overloaded) throw tooManyRequests('MAX_QUEUED_QUESTIONS is reached. Try again shortly.');
  };

  asking('/query', async (context) => {
    const { query, chat, ...options } = await readFields(context, queryBody);
    await endOfTurn();
    requireRoom();
    return context.json((await assistant.answer(query, { ...options, chat: chat?.toString() })).answer);
  });
  asking('/search', async (context) => {
    const { query, ...options } = await readFields(context, searchBody);
    return context.json({ results: await assistant.search(query, options) });
  });
  asking('/mcp', async (context) => {
    const body = await readJson(context, z.unknown());
    const { answerMcpRequest } = await import('../mcp/server.js');
    requireRoom();
    return answerMcpRequest(
      assistant,
      new Request(context.req.url, { method: 'POST', headers: context.req.raw.headers }),
      body,
    );
  });
  route('GET', '/stats', async (context) => {
    const message = nearMiss(context.req.query(), ['space']);
    if (message) throw new HTTPException(400, { message });
    return context.json(await assistant.stats({ space: context.req.queries('space') }));
  });
  route('GET', '/metrics', async (context) =>
    context.body(await metrics.text(), 200, { 'content-type': metrics.contentType }),
  );
  route('POST', '/metrics/reset', (context) => metrics.reset().then(() => context.json({ reset: true })));
  route('POST', '/cache/clear', async (context) => {
    const { stage = context.req.query('stage') } = await readFields(context, clearBody);
    return context.json({ deleted: await assistant.clearCache(stage) });
  });
  route('GET', '/openapi.json', (context) => context.json(openApi()));
  return routes;
}
