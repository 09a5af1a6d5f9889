import { describe, expect, it } from 'vitest';
import type { Settings } from '../../src/platform/settings.js';
import { openWorld, REFUND } from '../rigs/assistant.js';
import { apiClient } from '../rigs/cli.js';
import { API_TOKEN } from '../rigs/environment.js';
import { serveHttp } from '../rigs/http.js';
import { closing } from '../rigs/scope.js';

async function openApi(options: Partial<Settings> = {}) {
  const world = await openWorld({ apiToken: API_TOKEN, host: '127.0.0.1', ...options });
  return { ...world, ...apiClient(closing(await serveHttp(world.assistant, { port: 0 })).port) };
}

const bearer = { authorization: `Bearer ${API_TOKEN}` };

describe('the API', () => {
  it('answers, searches, follows a chat, counts and clears', async () => {
    const { json } = await openApi();
    expect(Object.keys(await json('/query', { query: 'How do I install the SDK?', chat: 5 }))).toEqual([
      'kind',
      'text',
      'sources',
      'cache',
      'usage',
      'ms',
    ]);
    expect((await json('/query', { query: 'and in Python?', chat: '5' })).text).toContain('pip install');
    expect(await json('/search', { query: 'refund', k: 1 })).toMatchObject({
      results: [{ path: 'billing.md', title: 'Refunds', score: expect.any(Number) }],
    });
    expect(await json('/search', { query: 'refund', tags: { a: 'b' } })).toEqual({ results: [] });
    expect(await json('/stats')).toMatchObject({ questions: 2, redis: 'up' });
    expect(await json('/cache/clear', { stage: 'response' })).toEqual({ deleted: 2 });
  });

  it('works on MAX_CONCURRENT_ANSWERS at once, and refuses past MAX_QUEUED_QUESTIONS', async () => {
    const { call, gemini, assistant } = await openApi({ maxConcurrentAnswers: 1, maxQueuedQuestions: 1 });
    const release = gemini.hold('generate');
    const asked = [REFUND, 'How do I close my account?'].map((query) => call('/query', { query }));
    await expect.poll(() => assistant.overloaded && gemini.calls.at(-1)?.task).toBe('generate');
    expect((await call('/query', { query: REFUND })).status).toBe(429);
    expect(gemini.take()).toEqual(['embed', 'validate', 'generate']);
    release();
    expect((await Promise.all(asked)).map(({ status }) => status)).toEqual([200, 200]);
  });

  it('shows what ingests spent apart', async () => {
    const { call, json } = await openApi();
    await json('/query', { query: REFUND });
    expect((await json('/stats')).ingest.calls).toBe(1);
    expect(await (await call('/metrics')).text()).toContain('askonce_ingest_calls_total 1');
  });

  it('wants the token on every route that it describes, except /health', async () => {
    const { json, url, call } = await openApi();
    const { paths } = await json('/openapi.json');
    expect(Object.keys(paths).length).toBeGreaterThan(8);
    for (const [path, methods] of Object.entries<object>(paths)) {
      const method = Object.keys(methods)[0]!;
      for (const headers of [undefined, { authorization: `Bearer ${API_TOKEN}x` }]) {
        expect([path, (await fetch(url + path, { method, headers })).status]).toEqual([
          path,
          path === '/health' ? 200 : 401,
        ]);
      }
      expect([401, 404, 405, 500]).not.toContain(
        (await call(path, method === 'post' ? {} : undefined)).status,
      );
    }
  });

  it('is off with no token, and healthy with no Redis', async () => {
    const { call, redis, json } = await openApi({ apiToken: undefined });
    await redis.kill();
    for (const path of ['/stats', '/dashboard', '/metrics']) expect((await call(path)).status).toBe(404);
    await expect.poll(() => json('/health')).toEqual({ status: 'ok', redis: 'down' });
  });

  it.each([
    ['/query', '{"query":" "}', 400, 'empty'],
    ['/query', JSON.stringify({ query: 'x'.repeat(8001) }), 400, '8,000'],
    ['/query', '{"query":7}', 400, 'query'],
    ['/query', '{', 400, 'JSON'],
    ['/search', '{"query":"a","k":101}', 400, 'k'],
    ['/cache/clear', '{"stage":"all"}', 400, 'stage'],
    ['/query', 'x'.repeat(200_000), 413, 'limit'],
    ['/stats', '', 405, 'GET'],
    ['/nowhere', '', 404, 'no such route'],
  ])('refuses a bad call to %s as JSON (%#)', async (path, body, status, cause) => {
    const response = await fetch((await openApi()).url + path, { method: 'POST', headers: bearer, body });
    expect([response.status, await response.json()]).toEqual([
      status,
      { error: expect.stringContaining(cause) },
    ]);
  });

  it('limits the rate of questions, and of guesses at the token', async () => {
    const { call, url } = await openApi({ apiRateLimitPerMinute: 1 });
    expect([
      (await call('/query', { query: 'hi' })).status,
      (await call('/search', { query: 'a' })).status,
      (await call('/stats')).status,
    ]).toEqual([200, 429, 200]);
    for (let n = 0; n < 100; n++) {
      await fetch(`${url}/stats`, { headers: { authorization: `Bearer guess${n}` } });
    }
    expect((await call('/stats')).status).toBe(429);
  });

  it('gives Prometheus metrics, all under its prefix, and resets them', async () => {
    const { call, json } = await openApi();
    for (let n = 0; n < 2; n++) await json('/query', { query: REFUND });
    const metrics = await (await call('/metrics')).text();
    expect(metrics.split('\n').filter((line) => line && !/^(# \w+ )?askonce_/.test(line))).toEqual([]);
    expect(metrics).toMatch(
      /askonce_cache_hits_total\{stage="response"\} 1\n[^]*askonce_answer_seconds_count\{cache="exact"\} 1/,
    );
    await json('/metrics/reset', {});
    expect(await (await call('/metrics')).text()).toContain('askonce_questions_total{cache="exact"} 0');
    expect((await json('/stats')).questions).toBe(0);
  });
});

it("takes the dashboard's cookie only there, only unforged, and never across sites", async () => {
  const { url } = await openApi();
  const signIn = (token: string) =>
    fetch(`${url}/dashboard/sign-in`, {
      method: 'POST',
      body: new URLSearchParams({ token }),
      redirect: 'manual',
    });
  expect((await signIn('wrong')).headers.get('set-cookie')).toBeNull();
  const issued = (await signIn(API_TOKEN)).headers.get('set-cookie')!;
  expect([issued.includes(API_TOKEN), issued]).toEqual([
    false,
    expect.stringMatching(/HttpOnly; SameSite=Strict/),
  ]);
  const cookie = issued.split(';')[0]!;
  const post = async (path: string, headers: object) =>
    (
      await fetch(url + path, {
        method: 'POST',
        body: '{"query":"hi"}',
        headers: { cookie, 'content-type': 'application/json', ...headers },
      })
    ).status;
  expect(await post('/dashboard/try', { origin: url })).toBe(200);
  expect(await post('/dashboard/try', { cookie: cookie.replace('=1', '=2') })).toBe(401);
  expect(await post('/query', {})).toBe(401);
  for (const headers of [
    { origin: 'https://evil.example' },
    { 'sec-fetch-site': 'same-site' },
    { 'content-type': 'text/plain' },
  ]) {
    expect(await post('/dashboard/try', headers)).toBe(403);
  }
});
