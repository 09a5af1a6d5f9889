import { describe, expect, it } from 'vitest';
import { startSite } from '../../../fakes/site.js';
import { openAssistant } from '../../../rigs/assistant.js';
import { closing, tempFolder } from '../../../rigs/scope.js';
import { fixture } from '../../readers/reading.js';

const ID = '1aB-c_'.repeat(7);

async function open(pages: Parameters<typeof startSite>[0]) {
  const [site, assistant] = [closing(await startSite(pages)), await openAssistant()];
  const { corpus } = assistant.services.knowledge;
  const contents = (source: string) =>
    corpus.documents(source).map(({ path }) => corpus.content(source, path)!);
  return { site, assistant, contents };
}

describe('a shared Google file', () => {
  it.each([
    ['document', 'docx', 'guide.docx'],
    ['spreadsheets', 'xlsx', 'faq.xlsx'],
  ])('is read from its export: %s', async (kind, format, file) => {
    const exported = `/${kind}/d/${ID}/export?format=${format}`;
    const disposition = `attachment; filename="Caf.${format}"; filename*=UTF-8''Caf%C3%A9.${format}`;
    const { site, assistant, contents } = await open({
      [exported]: { status: 307, headers: { location: '/file' } },
      '/file': {
        body: fixture(file),
        type: 'application/octet-stream',
        headers: { 'content-disposition': disposition },
      },
    });
    const link = `${site.origin}/${kind}/d/${ID}/edit`;
    await assistant.ingest([`${site.origin}/${kind}/u/0/d/${ID}/edit?usp=sharing#gid=0`]);
    expect(contents(link)).toMatchObject([{ title: 'Café', url: link }]);
    expect(await assistant.ingest([link])).toMatchObject({ unchanged: 1 });

    const signIn = site.origin.replace('127.0.0.1', 'localhost');
    for (const refusal of [
      { status: 401 },
      { status: 302, headers: { location: signIn } },
      '<h1>Sign in</h1>',
    ]) {
      site.pages.set(exported, refusal);
      await expect(assistant.ingest([link])).rejects.toThrow('Anyone with the link');
    }
    expect(contents(link)).toHaveLength(1);
  });
});

describe('a site that needs scripts', () => {
  it('is read from its Markdown if it is Docsify', async () => {
    const shell = '<div id="app">Loading…</div><script>window.$docsify = { loadSidebar: true }</script>';
    const markdown = (body: string) => ({ body, type: 'text/markdown' });
    const { site, assistant, contents } = await open({
      '/docs/': shell,
      '/docs/README.md': markdown('# Home\n\nWelcome.'),
      '/docs/_sidebar.md': markdown('- [Guide](guide/)\n- [Gone](gone)'),
      '/docs/gone.md': shell,
      '/docs/guide/README.md': markdown(
        '# Guide {docsify-ignore}\n\n## Set up :id=start\n\nSee [fees](fees.md#card) and `[a](b)`.',
      ),
      '/docs/guide/_sidebar.md': markdown('- [More](/guide/more)'),
      '/docs/guide/more.md': markdown('More.'),
      '/docs/fees.md': markdown('Five.'),
    });
    const url = `${site.origin}/docs/`;
    expect(await assistant.ingest([`${url}#/`])).toMatchObject({ added: 4, skipped: [] });
    expect(contents(url).map((page) => page.url)).toEqual(
      ['', 'fees', 'guide/', 'guide/more'].map((route) => `${url}#/${route}`),
    );
    expect(contents(url)[2]?.chunks).toMatchObject([
      {
        heading: 'Guide > Set up',
        url: `${url}#/guide/?id=start`,
        text: `See [fees](${url}#/fees?id=card) and \`[a](b)\`.`,
      },
    ]);
    expect(await assistant.ingest([url])).toMatchObject({ unchanged: 4, removed: 0 });
  });

  it('finds the files of a Docsify site whose sitemap lists its routes', async () => {
    const shell = '<script>window.$docsify = { routerMode: "history" }</script>';
    const { site, assistant, contents } = await open({
      '/': shell,
      '/guide/a': shell,
      '/README.md': { body: '[A](guide/a)', type: 'text/plain' },
      '/guide/a.md': { body: 'Text', type: 'text/plain' },
    });
    site.pages.set('/sitemap.xml', `<urlset><url><loc>${site.origin}/guide/a</loc></url></urlset>`);
    await assistant.ingest([site.origin]);
    expect(contents(`${site.origin}/`).map(({ url }) => url)).toEqual([
      `${site.origin}/`,
      `${site.origin}/guide/a`,
    ]);
  });

  it.each(['', 'Loading…', '<noscript>You need to enable JavaScript to run this app.</noscript>'])(
    'is refused with that cause: %s',
    async (text) => {
      const { site, assistant } = await open({
        '/': `<title>App</title><div>${text}</div><script src="a.js"></script>`,
      });
      await expect(assistant.ingest([site.origin])).rejects.toThrow('only by running scripts');
    },
  );
});

it('keeps a repository or a shared file that an admin adds to public addresses', async () => {
  const { site, assistant } = await open({});
  const add = (location: string) => assistant.services.ingestor.ingest([location], { publicOnly: true });
  for (const path of ['/docs.git', `/document/d/${ID}/edit`]) {
    await expect(add(site.origin + path)).rejects.toThrow('private network address');
  }
  await expect(add(`file://${tempFolder()}`)).rejects.toThrow('not an http or https address');
  expect(site.requests).toEqual([]);
});

it('keeps the credentials of DOCS_BASE_URL out of links', async () => {
  const assistant = await openAssistant({ docsBaseUrl: 'https://me:s3cret@lantern.example/@docs' });
  const docs = tempFolder({ 'a.md': 'Text' });
  await assistant.ingest([docs]);
  expect(assistant.services.knowledge.corpus.content(docs, 'a.md')?.url).toBe(
    'https://lantern.example/@docs/a.md',
  );
});
