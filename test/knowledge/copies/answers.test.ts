import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { describeIngest } from '../../../src/ingest/describe.js';
import { startSite } from '../../fakes/site.js';
import { openAssistant, openWorld, type TestAssistant } from '../../rigs/assistant.js';
import { closing, tempFolder } from '../../rigs/scope.js';

const EN =
  '# Webhooks\n\n## Setup\n\nTo set up a webhook, call `setWebhook` with the address of your server.\n\n' +
  '## Timeouts\n\nThe request is sent again if your server does not reply within 10 seconds.\n';
const ES =
  '# Ganchos web\n\n## Configuración\n\nPara configurar un webhook, llama a `setWebhook` con la dirección de tu servidor.\n\n' +
  '## Plazos\n\nLa petición se repite si tu servidor no responde en un plazo de 10 segundos.\n';
const ZH =
  '# 网络钩子\n\n## 设置\n\n要设置 webhook，请用你的服务器地址调用 `setWebhook`。\n\n' +
  '## 超时\n\n如果你的服务器在 10 秒内没有回复，请求会被再次发送。\n';
const TRANSLATED = {
  'webhooks.md': EN,
  'es/webhooks.md': ES,
  'zh/webhooks.md': ZH,
  'es/facturas.md': '# Facturas\n\nLas facturas de `Verifactu` se envían el primer día de cada mes.\n',
};
const [IN_ENGLISH, IN_SPANISH] = ['How do I set up a webhook?', '¿Cómo configurar un webhook?'];

const ports = (port: number) =>
  `# Server\n\n## Start\n\nStart the server with \`acme serve\`.\n\n## Port\n\nThe server listens on port ${port}.\n`;
const VERSIONED = { 'v1/server.md': ports(8001), 'v2/server.md': ports(8002) };
const PORT = 'Which port does the server listen on?';
const PORT_IN_V1 = 'Which port does the server listen on in v1?';

async function opened(files: Record<string, string>) {
  const [assistant, docs] = [await openAssistant(), tempFolder(files)];
  return { assistant, docs, report: await assistant.ingest([docs]) };
}

const cited = async (assistant: TestAssistant, ...args: Parameters<TestAssistant['ask']>) =>
  (await assistant.ask(...args)).sources.map(({ path }) => path);
const found = async (assistant: TestAssistant, query: string) => [
  ...new Set((await assistant.search(query, { k: 20 })).map(({ path }) => path)),
];

describe('a translated site', () => {
  it("is quoted in the language of the question, or else of the asker's Telegram, or else in its main one", async () => {
    const { assistant } = await opened(TRANSLATED);
    expect(await cited(assistant, IN_ENGLISH)).toEqual(['webhooks.md']);
    expect(await cited(assistant, IN_SPANISH)).toEqual(['es/webhooks.md']);
    expect(await cited(assistant, 'setWebhook', { languageCode: 'zh-hans' })).toEqual(['zh/webhooks.md']);
    expect(await cited(assistant, 'setWebhook', { languageCode: 'fr' })).toEqual(['webhooks.md']);
    expect(await found(assistant, 'setWebhook')).toEqual(['webhooks.md']);
    expect(await cited(assistant, 'Verifactu')).toEqual(['es/facturas.md']);
  });

  it('is searched in every language, and gives the same place in the copy that is shown', async () => {
    const { assistant } = await opened(TRANSLATED);
    const hits = await assistant.search('What is the plazo?', {});
    expect(hits.map(({ path, heading }) => [path, heading])).toEqual([
      ['webhooks.md', 'Webhooks > Timeouts'],
    ]);
  });

  it('is quoted in the language whose words a question has, when it shows no language', async () => {
    const { assistant } = await opened(TRANSLATED);
    expect(await cited(assistant, 'plazo segundos')).toEqual(['es/webhooks.md']);
  });

  it('shows the model one copy, also with vectors', async () => {
    const { assistant, gemini } = await openWorld({}, { files: TRANSLATED });
    expect(await cited(assistant, IN_ENGLISH)).toEqual(['webhooks.md']);
    const sent = JSON.stringify(gemini.calls);
    expect(sent).toContain('the address of your server');
    expect(sent).not.toMatch(/servidor|服务器/);
    expect(await cited(assistant, IN_SPANISH)).toEqual(['es/webhooks.md']);
  });

  it('shares an answer between askers who get the same copies, and no others', async () => {
    const { assistant } = await openWorld({}, { files: TRANSLATED });
    const ask = (languageCode: string) => assistant.ask('setWebhook', { languageCode });
    await ask('en');
    expect((await ask('fr')).cache).toBe('exact');
    expect(await ask('es')).toMatchObject({ cache: 'none', sources: [{ path: 'es/webhooks.md' }] });
  });

  it("gives a paraphrase no other language's answer", async () => {
    const [first, second] = ['setWebhook webhook', 'webhook setWebhook call'];
    const groups = [first, second].map((question) => [question, 'hooks'] as const);
    const { assistant } = await openWorld({}, { files: TRANSLATED, groups });
    await assistant.ask(first);
    expect(await cited(assistant, second, { languageCode: 'es' })).toEqual(['es/webhooks.md']);
    expect((await assistant.ask(second)).cache).toBe('paraphrase');
  });

  it('leaves reuse on a site without copies as it is', async () => {
    const { assistant } = await openWorld({}, { files: { 'webhooks.md': EN } });
    await assistant.ask('setWebhook', { languageCode: 'en' });
    expect((await assistant.ask('setWebhook', { languageCode: 'es' })).cache).toBe('exact');
  });

  it('is joined by hreflang where its addresses differ, for as long as the links are there', async () => {
    const links =
      '<link rel="alternate" hreflang="en" href="/hooks"><link rel="alternate" hreflang="es" href="/ganchos">';
    const page = (head: string, markdown: string) =>
      `<html><head>${head}</head><main><p>${markdown.split('\n')[4]}</p></main>`;
    const site = closing(
      await startSite({
        '/': '<main><p>Welcome.</p><a href="/hooks">One</a><a href="/ganchos">Two</a></main>',
        '/hooks': page(links, EN),
        '/ganchos': page(links, ES),
      }),
    );
    const assistant = await openAssistant();
    // The second sync finds the pages unchanged.
    for (let sync = 0; sync < 2; sync++) {
      await assistant.ingest([site.origin]);
      expect(await found(assistant, IN_ENGLISH)).toEqual([`${site.origin}/hooks`]);
      expect(await found(assistant, IN_SPANISH)).toEqual([`${site.origin}/ganchos`]);
    }
    site.pages.set('/ganchos', page('', ES));
    await assistant.ingest([site.origin]);
    expect(await found(assistant, IN_ENGLISH)).toHaveLength(2);
  });

  it('is joined by hreflang in a folder of built pages', async () => {
    const links = '<link hreflang="en" href="/hooks.html"><link hreflang="es" href="/ganchos.html">';
    const page = (language: string, markdown: string) =>
      `<html lang="${language}">${links}<p>${markdown.split('\n')[4]}</p>`;
    const { assistant } = await opened({ 'hooks.html': page('en-US', EN), 'ganchos.html': page('es', ES) });
    expect(await found(assistant, IN_SPANISH)).toEqual(['ganchos.html']);
  });
});

describe('a site with versions', () => {
  it('answers from the version that is named, or else the current one, and says which', async () => {
    const { assistant } = await openWorld({}, { files: VERSIONED });
    for (const cache of ['none', 'exact']) {
      const answer = await assistant.ask(PORT);
      expect(answer).toMatchObject({ cache, sources: [{ path: 'v2/server.md' }] });
      expect(answer.text).toMatch(/8002[^]*This is for version v2\./);
    }
    expect((await assistant.ask(PORT_IN_V1)).text).toMatch(/8001[^]*This is for version v1\./);
    expect(await found(assistant, 'How does the port differ between v1 and v2?')).toHaveLength(2);
  });

  it("answers from the version that the asker's space names, unless the question names another", async () => {
    const files = {
      'v2.1/server.md': ports(8001),
      'v2.10/server.md': ports(8010),
      'v3/server.md': ports(8003),
    };
    const configDir = tempFolder({ 'spaces.yaml': 'old: { version: 2.1 }\nnewer: { version: 2.10 }' });
    const { assistant } = await openWorld({ configDir }, { files });
    expect((await assistant.ask(PORT)).text).toContain('8003');
    expect((await assistant.ask(PORT, { space: 'old' })).text).toMatch(/8001[^]*version v2\.1\./);
    expect((await assistant.ask(PORT, { space: 'newer' })).text).toMatch(/8010[^]*version v2\.10\./);
    expect((await assistant.ask('Which port is it in v3?', { space: 'old' })).text).toContain('8003');
  });

  it('keeps to the named version in a follow-up', async () => {
    const { assistant } = await opened(VERSIONED);
    await assistant.ask('How do I start the server in v1?', { chat: 'a' });
    expect((await assistant.ask('And which port does it listen on?', { chat: 'a' })).text).toContain('8001');
  });

  it("gives a paraphrase no other version's answer", async () => {
    const files = { 'old/server.md': ports(8001), 'new/server.md': ports(8002) };
    const named = 'Which port does the server listen on in the old version?';
    const groups = [PORT, named].map((question) => [question, 'port'] as const);
    const { assistant, docs } = await openWorld({}, { files, groups });
    await assistant.ingest([docs], { versions: 'new,old' });
    expect((await assistant.ask(named)).text).toContain('8001');
    const { answer, matched } = await assistant.answer(PORT);
    expect(answer.text).toContain('8002');
    expect(matched).toBeUndefined();
  });

  it('takes the current version of Docusaurus from its files', async () => {
    const files = { 'docs/server.md': ports(8003), 'versioned_docs/version-2.0/server.md': ports(8002) };
    const answerWith = async (more: Record<string, string>) =>
      (await (await opened({ ...files, ...more })).assistant.ask(PORT)).text;
    const listed = { 'versions.json': '["2.0"]' };
    expect(await answerWith({})).toMatch(/8003[^]*the current version/);
    expect(await answerWith(listed)).toMatch(/8002[^]*version 2\.0/);
    expect(
      await answerWith({ ...listed, 'docusaurus.config.js': "docs: { lastVersion: 'current' }" }),
    ).toContain('8003');
  });

  it('widens a passage that two sources share within the version that is shown', async () => {
    const { assistant, gemini, docs } = await openWorld({}, { files: VERSIONED });
    await assistant.remove(docs);
    await assistant.ingest([join(docs, 'v1'), join(docs, 'v2')]);
    gemini.take();
    expect((await assistant.ask('How do I start with acme serve?')).text).toContain('version v2');
    const sent = JSON.stringify(gemini.calls);
    expect(sent).toContain('8002');
    expect(sent).not.toContain('8001');
  });

  it('never chooses, or tells of, a copy in a source that the asker may not see', async () => {
    const [assistant, docs] = [await openAssistant(), tempFolder(VERSIONED)];
    await assistant.ingest([join(docs, 'v1')], { tags: { state: 'released' } });
    await assistant.ingest([join(docs, 'v2')]);
    expect((await assistant.ask(PORT)).text).toContain('8002');
    const { text } = await assistant.ask(PORT, { tags: { state: 'released' } });
    expect(text).toContain('8001');
    expect(text).not.toContain('version');
  });
});

describe('ingest', () => {
  it('reports what it recognised, in a dry run too', async () => {
    const [assistant, docs] = [await openAssistant(), tempFolder({ ...TRANSLATED, ...VERSIONED })];
    for (const dryRun of [true, false]) {
      const text = describeIngest(await assistant.ingest([docs], { dryRun }));
      expect(text).toContain(`Languages in ${docs}: en (1 page), es (2 pages), zh (1 page).`);
      expect(text).toContain(`Versions in ${docs}: v2 (1 page), v1 (1 page).`);
    }
    expect((await opened({ 'a.md': EN, 'it/a.md': EN })).report.copies).toBeUndefined();
  });

  it('remembers a correction, which changes cached answers at once, until it is taken back', async () => {
    const { assistant, docs } = await openWorld({}, { files: VERSIONED });
    await assistant.ingest([docs], { versions: 'v1', dryRun: true });
    expect(await cited(assistant, PORT)).toEqual(['v2/server.md']);
    await assistant.ingest([docs], { versions: 'v1' });
    await assistant.ingest([docs], { languages: 'none' });
    expect(await cited(assistant, PORT)).toEqual(['v1/server.md']);
    await assistant.ingest([docs], { versions: 'none' });
    expect(await found(assistant, PORT)).toHaveLength(2);
    await assistant.ingest([docs], { versions: 'auto' });
    expect(await cited(assistant, PORT)).toEqual(['v2/server.md']);
  });

  it('refuses a correction that it cannot read, and tells of one that matches nothing', async () => {
    const { assistant, docs } = await opened(TRANSLATED);
    await expect(assistant.ingest([docs], { languages: 'en,go' })).rejects.toThrow('go is not a language');
    await expect(assistant.ingest([docs], { versions: 'none,v1' })).rejects.toThrow('Give the versions as');
    const report = await assistant.ingest([docs], { languages: ['es', 'fr'], versions: 'v9' });
    expect(describeIngest(report)).toContain('Found no copies for fr, v9');
  });

  it('forgets a correction with its source', async () => {
    const { assistant, docs } = await opened(VERSIONED);
    await assistant.ingest([docs], { versions: 'v1' });
    await assistant.remove(docs);
    await assistant.ingest([docs]);
    expect(await cited(assistant, PORT)).toEqual(['v2/server.md']);
    rmSync(join(docs, 'v2'), { recursive: true });
    await assistant.ingest([docs]);
    expect(await cited(assistant, PORT)).toEqual(['v1/server.md']);
  });
});

describe('a correction', () => {
  it('is carried by a backup', async () => {
    const { assistant, docs } = await opened(VERSIONED);
    await assistant.ingest([docs], { versions: 'v1' });
    const restored = await openAssistant();
    await restored.importData((await assistant.exportData()).json);
    await restored.ingest([docs]);
    expect(await cited(restored, PORT)).toEqual(['v1/server.md']);
  });

  it('reaches a replica that never read the files, which shares the answers', { tags: 'slow' }, async () => {
    const files = { ...TRANSLATED, ...VERSIONED };
    const { assistant, docs, base } = await openWorld({ knowledgeStore: 'redis' }, { files });
    await assistant.ingest([docs], { versions: 'v1' });
    await assistant.ask(PORT);
    const replica = await openAssistant(base);
    expect(await replica.ask(PORT)).toMatchObject({ cache: 'exact', sources: [{ path: 'v1/server.md' }] });
    expect(await cited(replica, IN_SPANISH)).toEqual(['es/webhooks.md']);
  });
});
