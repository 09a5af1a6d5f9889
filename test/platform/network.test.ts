import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect, setDefaultAutoSelectFamilyAttemptTimeout, type LookupFunction } from 'node:net';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { configureNetwork, proxyFor } from '../../src/platform/network.js';
import { FakeGemini } from '../fakes/gemini.js';
import { startProxy } from '../fakes/proxy.js';
import { htmlPage, startSite } from '../fakes/site.js';
import { openTelegram } from '../rigs/bot.js';
import { runCli, startService } from '../rigs/cli.js';
import { ROOT } from '../rigs/environment.js';
import { listenOnLoopback } from '../rigs/ports.js';
import { RedisServer } from '../rigs/redis-server.js';
import { closing, tempFolder } from '../rigs/scope.js';

it('reaches Telegram, the models and a site through HTTPS_PROXY', { tags: 'slow' }, async () => {
  const { telegram, settings, say } = await openTelegram();
  const gemini = closing(await new FakeGemini().listen());
  const site = closing(await startSite({ '/': htmlPage('Otters') }));
  const proxy = await startProxy({
    'telegram.localhost': telegram.url,
    'gemini.localhost': gemini.url,
    'site.localhost': site.origin,
  });
  const service = await startService(
    {
      ...settings,
      telegramApiRoot: 'https://telegram.localhost:8443',
      geminiApiKey: 'AQ.test-key',
      geminiBaseUrl: 'https://gemini.localhost:8443',
      docsPath: 'https://site.localhost:8443/',
    },
    { env: { HTTPS_PROXY: proxy.url, NODE_EXTRA_CA_CERTS: proxy.certificate } },
  );
  await say(1, 'What are otters?');
  expect((await service.json('/search', { query: 'otters' })).results).toHaveLength(1);
  expect(new Set(proxy.tunnels)).toEqual(
    new Set(['telegram', 'gemini', 'site'].map((name) => `${name}.localhost:8443`)),
  );
  expect(gemini.calls).not.toEqual([]);
});

// Quick, so that it runs on every Node that CI has: each looks for undici's dispatcher in its own way.
it("sends Node's own fetch through HTTP_PROXY, unless NO_PROXY exempts the address", async () => {
  const serve = async (name: string) =>
    `127.0.0.1:${await listenOnLoopback(closing(createServer((_, response) => response.end(name))))}`;
  const [proxy, site, exempt] = [await serve('proxy'), await serve('site'), await serve('exempt')];
  const cwd = tempFolder({
    'fetch.mjs': `
      import { configureNetwork } from '${pathToFileURL(join(ROOT, 'dist/platform/network.js')).href}';
      await configureNetwork(process.env);
      for (const host of process.argv.slice(2)) console.log(await (await fetch('http://' + host)).text());`,
  });
  const env = { HTTP_PROXY: proxy, NO_PROXY: exempt };
  expect(await runCli([site, exempt], {}, { cwd, env, program: 'fetch.mjs' })).toMatchObject({
    stdout: 'proxy\nexempt\n',
  });
});

it.each([
  ['https://docs.example.com', '', true],
  ['http://docs.example.com', '', false],
  ['https://localhost:8080', '', false],
  ['https://docs.example.com', '*', false],
  ['https://docs.example.com', 'other.test, EXAMPLE.com', false],
  ['https://example.com', '.example.com', false],
  ['https://badexample.com', 'example.com', true],
  ['https://example.com', 'example.com:443', false],
  ['https://example.com', 'example.com:8443', true],
  ['https://192.0.2.7', '192.0.2.0/24', false],
  ['https://198.51.100.7', '192.0.2.0/24,192.0.2.0/99', true],
  ['https://[2001:db8::1]', '2001:db8::1', false],
])('%s with NO_PROXY="%s" goes through the proxy: %s', (target, exempt, proxied) => {
  const proxy = proxyFor(new URL(target), { https_proxy: 'proxy.test:3128', NO_PROXY: exempt });
  expect(proxy?.href).toBe(proxied ? 'http://proxy.test:3128/' : undefined);
});

it('warns of a proxy that it cannot use, without repeating it', async () => {
  expect(await configureNetwork({ HTTPS_PROXY: 'socks5://user:secret@proxy.test' })).toEqual([
    'HTTPS_PROXY is ignored, because it is not an http:// or https:// address.',
  ]);
});

it('connects over a slow IPv4 route when IPv6 leads nowhere', async () => {
  setDefaultAutoSelectFamilyAttemptTimeout(250);
  await configureNetwork({});
  // A frozen server with a full backlog drops the first SYN, and the second comes a second later.
  const server = closing(await RedisServer.start(['--tcp-backlog', '1']));
  server.freeze();
  const fill = () =>
    once(
      connect(server.port, '127.0.0.1')
        .on('error', () => {})
        .unref(),
      'connect',
    );
  await Promise.all([fill(), fill()]);
  setTimeout(() => server.thaw(), 500);
  const lookup: LookupFunction = (_host, _options, found) =>
    found(null, [
      { address: '127.0.0.1', family: 4 },
      { address: '::1', family: 6 },
    ]);
  const socket = connect({ host: 'slow.localhost', port: server.port, lookup });
  await once(socket, 'connect');
  expect(socket.remoteAddress).toBe('127.0.0.1');
  socket.destroy();
});
