import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { Telegraf } from 'telegraf';
import { describe, expect, it, vi } from 'vitest';
import { createMiddleware } from '../../../src/telegram/middleware.js';
import { htmlPage, startSite } from '../../fakes/site.js';
import { TOKEN } from '../../fakes/telegram.js';
import { DOCS, openAssistant, openWorld, type TestAssistant } from '../../rigs/assistant.js';
import { ADMIN, openBot, openTelegram } from '../../rigs/bot.js';
import { closing, tempFolder } from '../../rigs/scope.js';

/** A site that has been read, and whose next reading lasts until `finish`. */
async function slowSite(assistant: TestAssistant) {
  const site = closing(await startSite({ '/': htmlPage('Otters') }));
  await assistant.ingest([site.origin]);
  let [requests, finish] = [0, () => {}];
  const finished = new Promise<void>((resolve) => (finish = resolve));
  site.pages.set('/', () => (requests++, finished.then(() => ({ body: htmlPage('Seals') }))));
  return { finish, reached: () => expect.poll(() => requests).toBe(1) };
}

describe('a slow crawl', { tags: 'slow' }, () => {
  it('holds up no upload, removal or command of the admin who sent /sync', async () => {
    const { assistant, docs, members, say, replyTo } = await openBot();
    const site = await slowSite(assistant);
    rmSync(join(docs, 'billing.md'));
    const sync = members.say(ADMIN, '/sync');
    await site.reached();
    await expect.poll(() => assistant.sources().find(({ name }) => name === docs)?.documents).toBe(2);
    expect((await replyTo(members.upload(ADMIN, 'zoo.md', 'Zebras juggle.'))).text).toContain('Added');
    expect((await say(ADMIN, '/remove zoo.md')).text).toContain('Removed');
    site.finish();
    expect((await replyTo(sync, 2)).text).toMatch(/0 added, 1 changed, 1 removed, 2 unchanged[^]*Embedded 1/);
  });

  it('does not bring back a site that is removed while the sync is starting', async () => {
    const [assistant, site] = [await openAssistant(), closing(await startSite({ '/': htmlPage('Otters') }))];
    await assistant.ingest([site.origin]);
    const sync = assistant.services.ingestor.refresh([`${site.origin}/`]);
    await setImmediate();
    await assistant.remove(site.origin);
    await sync;
    expect(assistant.sources()).toEqual([]);
  });

  it('holds up no other button of the admin who added the site', async () => {
    const { assistant, say, press } = await openBot();
    vi.spyOn(assistant.addedSources, 'addSite').mockReturnValue(new Promise(() => {}));
    const [first, second] = [
      await say(ADMIN, 'https://a.example.test'),
      await say(ADMIN, 'https://b.example.test'),
    ];
    await press(ADMIN, first, 'Add');
    expect(await press(ADMIN, second, 'Cancel')).toContain('Nothing');
  });

  it('holds up no update of a host bot', async () => {
    const { telegram, members, replyTo, settings } = await openTelegram();
    const { assistant } = await openWorld(settings);
    const site = await slowSite(assistant);
    const host = new Telegraf(TOKEN, { telegram: { apiRoot: telegram.url }, handlerTimeout: 10_000 }).use(
      createMiddleware(assistant, new AbortController().signal),
    );
    const [sync, sources] = [members.say(ADMIN, '/sync'), members.say(ADMIN, '/sources')];
    closing({ close: site.finish });
    for (const update of telegram.pending) await host.handleUpdate(update as never);
    expect((await replyTo(sources)).text).toContain('documents: 3');
    site.finish();
    expect((await replyTo(sync, 2)).text).toContain('1 changed');
  });

  it('does not keep a page that was deleted from a folder or from another site', async () => {
    const docs = tempFolder(DOCS);
    const assistant = await openAssistant({ syncInterval: 1 });
    const slow = await slowSite(assistant);
    const other = closing(
      await startSite({ '/': htmlPage('Home', '/walruses'), '/walruses': htmlPage('Walruses') }),
    );
    await assistant.ingest([other.origin, docs]);
    const scheduler = assistant.syncScheduler();
    closing({ close: () => scheduler.stop() });
    await scheduler.start();
    await slow.reached();
    await expect.poll(() => other.requests.filter(({ status }) => status === 304).length).toBeGreaterThan(1);
    rmSync(join(docs, 'billing.md'));
    other.pages.delete('/walruses');
    await expect.poll(() => assistant.search('walruses refund')).toEqual([]);
  });
});
