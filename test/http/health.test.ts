import { expect, it } from 'vitest';
import { openAssistant, type TestAssistant } from '../rigs/assistant.js';
import { serveHttp } from '../rigs/http.js';
import { closing } from '../rigs/scope.js';

async function healthOf(assistant: TestAssistant) {
  const { port } = closing(await serveHttp(assistant, { port: 0 }));
  return async () => {
    const response = await fetch(`http://127.0.0.1:${port}/health`);
    return { code: response.status, ...JSON.parse(await response.text()) };
  };
}

it('fails for a problem, stays 200 for a warning, and names both', async () => {
  const assistant = await openAssistant();
  const health = await healthOf(assistant);
  let fault: string | undefined = 'It is broken.';
  assistant.health.failWhile('engine', () => fault);
  assistant.health.warnWhile('fuel', () => 'It is low.');
  const release = assistant.health.hold('start', 'It is starting.');
  const rest = { redis: 'off', warnings: { fuel: 'It is low.' } };
  expect(await health()).toEqual({
    code: 503,
    status: 'unavailable',
    problems: { engine: 'It is broken.', start: 'It is starting.' },
    ...rest,
  });
  fault = undefined;
  release();
  expect(await health()).toEqual({ code: 200, status: 'ok', ...rest });
});
