import { describe, expect, it } from 'vitest';
import { SiteClient } from '../../../src/ingest/sources/crawl/client.js';
import {
  isPublicAddress,
  openPublicFetch,
  refusePrivateHost,
} from '../../../src/ingest/sources/crawl/public-network.js';
import { UrlSecrets } from '../../../src/ingest/sources/crawl/url-secrets.js';
import { htmlPage, startSite } from '../../fakes/site.js';
import { openAssistant, restoreRecord } from '../../rigs/assistant.js';
import { closing } from '../../rigs/scope.js';

describe('a site that was added from Telegram', () => {
  it('is judged by its address, with no connection made', () => {
    const local =
      '0.0.0.0 10.1.2.3 100.64.0.1 127.0.0.2 169.254.1.1 172.31.0.1 192.168.0.1 255.255.255.255 :: ::1 ::ffff:10.0.0.1 64:ff9b::a00:1 2002:a00:1:: fd00::1 fe80::1';
    expect(local.split(' ').filter(isPublicAddress)).toEqual([]);
    expect(['8.8.8.8', '172.32.0.1', '2606:4700::1'].map(isPublicAddress)).toEqual([true, true, true]);
    for (const host of [
      '0x7f.1',
      '2130706433',
      '[::ffff:127.0.0.1]',
      'localhost.',
      'redis',
      'db.railway.internal',
    ]) {
      expect(() => refusePrivateHost(new URL(`http://${host}/`))).toThrow('private network');
    }
  });

  it('is refused after a DNS answer or a redirect that leads inside', async () => {
    const site = closing(await startSite({ '/': htmlPage('Home') }));
    site.pages.set('/away', { status: 302, headers: { location: `${site.origin}/inside` } });
    const named = new URL(site.origin.replace('127.0.0.1', 'docs.example.test'));
    const get = async (url: URL, isPublic: (address: string) => boolean) => {
      const resolve = () => Promise.resolve([{ address: '127.0.0.1', family: 4 }]);
      const guarded = closing(await openPublicFetch({ resolve, isPublic }));
      return new SiteClient(new UrlSecrets(url), new AbortController().signal, guarded).get(url, {
        limit: () => 1000,
      });
    };
    for (const url of [named, new URL(site.origin)]) {
      expect(await get(url, isPublicAddress)).toMatchObject({
        kind: 'failed',
        reason: expect.stringContaining('private network'),
      });
    }
    expect(site.requests).toEqual([]);
    expect((await get(named, () => true)).kind).toBe('body');
    expect((await get(new URL('/away', named), () => true)).kind).toBe('refused');
    expect(site.requests.map(({ path }) => path)).toEqual(['/', '/away']);
  });

  it('stays guarded in later crawls, and after an export and import', { tags: 'slow' }, async () => {
    const site = closing(await startSite({ '/': htmlPage('Home') }));
    const [assistant, restored] = [await openAssistant(), await openAssistant()];
    await assistant.ingest([site.origin]);
    // As if its name had pointed at a public address when it was added.
    await restoreRecord(assistant, 'source-options', `${site.origin}/`, { publicOnly: true });
    site.requests.length = 0;
    const refused = [{ reason: expect.stringContaining('private network') }];
    expect((await assistant.services.ingestor.refresh([`${site.origin}/`])).skipped).toMatchObject(refused);
    expect((await restored.importData((await assistant.exportData()).json)).ingest?.skipped).toMatchObject(
      refused,
    );
    expect(site.requests).toEqual([]);
  });
});
