import { describe, expect, it, onTestFinished } from 'vitest';
import { withoutQuerySecrets } from '../../../src/ingest/sources/crawl/url-secrets.js';
import { nameOf } from '../../../src/ingest/sources/name.js';
import { scanSite } from '../../../src/ingest/sources/site.js';
import type { Entry } from '../../../src/ingest/sources/source.js';
import { publish } from '../../../src/knowledge/publish.js';
import { htmlPage, startSite, type Page } from '../../fakes/site.js';
import { openAssistant } from '../../rigs/assistant.js';
import { filesHolding } from '../../rigs/files.js';
import { tempFolder } from '../../rigs/scope.js';

const TOKEN = 'token=s3cr3tvalue';

async function siteOf(pages: Record<string, Page | string>) {
  const site = await startSite(pages);
  onTestFinished(() => site.close());
  const scan = async (from: string, earlier: Entry[] = []) => {
    const known = new Map(
      earlier.flatMap((entry) => (entry.kind === 'read' ? [[entry.path, entry.stamp]] : [])),
    );
    const entries: Entry[] = [];
    for await (const entry of scanSite(site.origin + from, { known, maxPages: 20 })) entries.push(entry);
    return entries;
  };
  const pathsOf = (entries: Entry[]) => entries.map(({ path }) => path.replace(site.origin, ''));
  return { ...site, scan, pathsOf };
}

describe('secrets in the query of an address', () => {
  it.each([
    ['?token=abc', ''],
    ['?lang=de&key=abc&page=2#top', '?lang=de&page=2#top'],
    ['?api_key=a&accessToken=b&client%5Fsecret=c', ''],
    ['?X-Amz-Credential=a&X-Amz-Date=1&X-Amz-Signature=b&versionId=3', '?versionId=3'],
    ['?sv=2024&se=2030&sp=r&sig=a%2Bb%3D', ''],
    [
      '?page=2&keyword=token&author=kim&se=1&expires=never',
      '?page=2&keyword=token&author=kim&se=1&expires=never',
    ],
  ])('takes them out of %s', (query, left) => {
    expect(withoutQuerySecrets(`https://lantern.example/a${query}`)).toBe(`https://lantern.example/a${left}`);
  });

  it('sends them at every crawl, and keeps them out of paths, stamps, citations and text', async () => {
    const links = [
      `a?${TOKEN}&lang=de`,
      'b?sig=0123456789abcdef',
      `in?next=${encodeURIComponent(`/?${TOKEN}`)}`,
    ];
    const site = await siteOf({
      [`/docs?${TOKEN}`]: { status: 302, headers: { location: `/docs/?${TOKEN}` } },
      [`/docs/?${TOKEN}`]: htmlPage('Home', ...links),
      [`/docs/${links[0]}`]: `<h1 id="a">A</h1><p>Go <a href="./?${TOKEN}">home</a> with s3cr3tvalue.</p>`,
      [`/docs/${links[1]}`]: htmlPage('B'),
      [`/docs/${links[2]}`]: htmlPage('In'),
    });
    const first = await site.scan(`/docs?${TOKEN}`);
    expect(site.pathsOf(first)).toEqual(['/docs/', '/docs/a?lang=de', '/docs/b', '/docs/in']);
    expect(JSON.stringify(first)).toContain(`Go [home](${site.origin}/docs/) with [redacted].`);
    expect(JSON.stringify(first)).not.toMatch(/s3cr3t|0123456789/);
    expect(site.pathsOf(await site.scan(`/docs?${TOKEN}`, first))).toEqual(site.pathsOf(first));
  });

  it('keeps pages apart whose parameter only has the name of a secret', async () => {
    const site = await siteOf({
      '/?key=home': htmlPage('Home', '?key=billing', '?token=ETH'),
      '/?key=billing': htmlPage('Billing'),
      '/?token=ETH': htmlPage('Ether'),
    });
    expect(site.pathsOf(await site.scan('/?key=home'))).toEqual(['/', '/?key=billing', '/?token=ETH']);
  });

  it('shows none in an error, or in the name of a repository or a shared file', async () => {
    const site = await siteOf({});
    await expect(site.scan(`/docs?${TOKEN}`)).rejects.toThrow(`Cannot read ${site.origin}/docs: HTTP 404`);
    expect(() => nameOf(`https://bad host/?${TOKEN}`)).toThrow('https://bad host/ is not a valid URL');
    const file = `lantern.example/document/d/${'a'.repeat(30)}/edit`;
    expect(nameOf(`https://me:pw@${file}?access_${TOKEN}`)).toBe(`https://${file}`);
    expect(nameOf(`https://lantern.example/r.git?private_${TOKEN}#v2`)).toBe(
      'https://lantern.example/r.git#v2',
    );
  });
});

describe('a source whose address has a token', () => {
  const pages = { [`/docs?lang=de&${TOKEN}`]: htmlPage('Home'), '/docs?lang=de': htmlPage('Sign in') };

  it('is synced from DOCS_PATH, and neither stored nor logged with it', { tags: 'slow' }, async () => {
    const [site, dataDir] = [await siteOf(pages), tempFolder()];
    const docsPath = `${site.origin}/docs?lang=de&${TOKEN}`;
    const assistant = await openAssistant({ dataDir, docsPath, logLevel: 'debug' });
    expect(await assistant.ingest([docsPath])).toMatchObject({ added: 1 });
    expect(await assistant.sync()).toMatchObject({ unchanged: 1, skipped: [] });
    expect(assistant.sources()).toMatchObject([{ name: `${site.origin}/docs?lang=de` }]);
    await expect(assistant.remove(`${site.origin}/other?${TOKEN}`)).rejects.toThrow(/^(?!.*s3cr3t)/s);
    expect(() => assistant.addedSources.siteName(docsPath)).toThrow('belongs in DOCS_PATH');
    expect(filesHolding(dataDir, 's3cr3t')).toEqual([]);
    expect(assistant.logged.join()).not.toContain('s3cr3t');
  });

  it(
    'replaces one that has the token in its name, and is not read again without it',
    { tags: 'slow' },
    async () => {
      const [site, assistant] = [await siteOf(pages), await openAssistant()];
      const name = `${site.origin}/docs?lang=de&${TOKEN}`;
      const put = [
        { path: name, stamp: '', content: { title: 'Old', chunks: [{ heading: '', text: 'Old' }] } },
      ];
      await publish(assistant.services.knowledge.corpus, [
        { kind: 'update', source: { name, kind: 'site', tags: { team: 'a' } }, put, drop: [] },
      ]);
      await assistant.ingest([name]);
      expect(assistant.sources()).toMatchObject([
        { name: `${site.origin}/docs?lang=de`, tags: { team: 'a' } },
      ]);
      const { changed, skipped } = await assistant.sync();
      expect([changed, skipped[0]?.reason]).toEqual([0, expect.stringContaining('its token is not stored')]);
    },
  );
});
