import { describe, expect, it } from 'vitest';
import { choose } from '../../../src/knowledge/copies/choose.js';
import { counterpart } from '../../../src/knowledge/copies/counterpart.js';
import type { Page, SourceFacts } from '../../../src/knowledge/copies/page.js';
import { recognise } from '../../../src/knowledge/copies/recognise.js';
import { versionsNamed } from '../../../src/knowledge/copies/version-names.js';
import { detectLanguage } from '../../../src/text/analysis/language.js';

const TEXTS = {
  en: 'Open the settings and choose the plan that you want to pay for.',
  es: 'Abre la configuración y elige el plan que quieres pagar con tu tarjeta.',
  it: 'Apri le impostazioni e scegli il piano che vuoi pagare con la tua carta, che non è gratuito.',
  zh: '打开设置，然后选择你想要付费的套餐。',
  ru: 'Откройте настройки и выберите тариф, который вы хотите оплатить.',
  cyrillic: 'Настройка тарифа, оплата картой.',
  lt: 'Atidarykite nustatymus ir pasirinkite planą, už kurį norite mokėti.',
};
type Language = keyof typeof TEXTS;
/** For each path, its text's language, and its title if that is not the usual one of the language. */
type Site = Record<string, Language | [Language, string]>;

const pagesOf = (site: Site): Page[] =>
  Object.entries(site).map(([path, given]) => {
    const [language, title] = typeof given === 'string' ? [given, `Plans in ${given}`] : given;
    const text = TEXTS[language];
    return {
      source: '/srv/site',
      path,
      title,
      indexedIn: [detectLanguage(text) ?? 'en'],
      sample: () => [text],
    };
  });

/** The paths that are left to someone with these wishes. */
function shown(site: Site, { language = '', versions = [] as string[], facts = {} as SourceFacts } = {}) {
  const hidden = recognise(pagesOf(site), () => facts).flatMap((group) => {
    const chosen = choose(group, { language, versionsOf: () => versions });
    return group.filter((copy) => !chosen.includes(copy)).map(({ page }) => page.path);
  });
  return Object.keys(site).filter((path) => !hidden.includes(path));
}

describe('translations', () => {
  it.each([
    ['guide/plans.md', 'es/guide/plans.md'],
    ['docs/en/docs/plans.md', 'docs/es/docs/plans.md'],
    ['en-US/plans.md', 'es_MX/plans.mdx'],
    ['content/english/plans.md', 'content/spanish/plans.md'],
    ['plans.md', 'plans.es.md'],
    ['how-to.md', 'how-to-es.md'],
    ['manual_en.pdf', 'manual_es.pdf'],
    ['docs/plans.md', 'docs-es/plans.md'],
    ['docs/plans.md', 'i18n/es/docusaurus-plugin-content-docs/current/plans.md'],
    ['blog/plans.md', 'i18n/es/docusaurus-plugin-content-blog/plans.md'],
    ['docs/plans.md', 'i18n/es/plans.md'],
    ['README.md', 'translations/es/README.md'],
    ['https://acme.test/plans', 'https://acme.test/es/plans/'],
    ['https://acme.test/', 'https://acme.test/es'],
    ['https://www.acme.test/plans', 'https://es.acme.test/plans'],
    ['https://acme.test/plans', 'https://acme.test/plans?hl=es'],
  ])('joins %s and %s', (english, spanish) => {
    const site: Site = { [english]: 'en', [spanish]: 'es' };
    expect(shown(site, { language: 'es' })).toEqual([spanish]);
    expect(shown(site, { language: 'en' })).toEqual([english]);
    expect(shown(site, { language: 'fr' })).toEqual([english]);
  });

  it.each<[string, Site]>([
    ['the IT department', { 'faq.md': 'en', 'it/faq.md': 'en', 'hr/faq.md': 'en', 'uk/faq.md': 'en' }],
    ['the IT department of an Italian firm', { 'faq.md': 'it', 'it/faq.md': 'it' }],
    ['programming languages', { 'go/start.md': 'en', 'js/start.md': 'en', 'ts/start.md': 'es' }],
    ['names that end like a suffix', { 'user.md': 'en', 'user-id.md': 'en', 'user_it.md': 'en' }],
    ['English for two countries', { 'en-us/prices.md': 'en', 'en-gb/prices.md': 'en' }],
  ])('takes no folder of %s for a language', (_, site) => {
    expect(recognise(pagesOf(site), () => ({}))).toEqual([]);
  });

  it('takes it/ for Italian when it is, but not a page there that only shares a name', () => {
    const site: Site = { 'a.md': 'en', 'it/a.md': 'it', 'faq.md': 'en', 'it/faq.md': ['en', 'Laptops'] };
    expect(shown(site)).toEqual(['a.md', 'faq.md', 'it/faq.md']);
  });

  it('recognises a language that the detector does not know', () => {
    expect(shown({ 'a.md': 'en', 'lt/a.md': 'lt' }, { language: 'lt' })).toEqual(['lt/a.md']);
  });

  it('keeps a page that one language alone has, and prefers the original to an untranslated copy', () => {
    const site: Site = {
      'a.md': 'en',
      'es/a.md': 'es',
      'b.md': 'en',
      'es/b.md': 'en',
      'c.md': 'en',
      'es/d.md': 'es',
    };
    expect(shown(site, { language: 'es' })).toEqual(['es/a.md', 'b.md', 'c.md', 'es/d.md']);
    expect(shown(site)).toEqual(['a.md', 'b.md', 'c.md', 'es/d.md']);
  });

  it('takes a translation for one although it keeps its title and its language is hard to tell', () => {
    const site: Site = { 'a.md': 'en', 'ru/a.md': 'ru', 'b.md': ['en', 'b'], 'ru/b.md': ['cyrillic', 'b'] };
    expect(shown(site, { language: 'ru' })).toEqual(['ru/a.md', 'ru/b.md']);
  });

  it('takes the unmarked pages for the main language, or else the language with most pages', () => {
    expect(shown({ 'a.md': 'zh', 'en/a.md': 'en' })).toEqual(['a.md']);
    expect(shown({ 'en/a.md': 'en', 'es/a.md': 'es', 'es/b.md': 'es' })).toEqual(['es/a.md', 'es/b.md']);
  });

  it("goes by the operator's correction", () => {
    const site: Site = { 'en/a.md': 'en', 'es/a.md': 'es', 'it/a.md': 'en' };
    expect(shown(site)).toEqual(['en/a.md', 'it/a.md']);
    expect(shown(site, { facts: { languages: ['es', 'it'] } })).toEqual(['es/a.md']);
    expect(shown(site, { facts: { languages: 'none' } })).toEqual(Object.keys(site));
  });

  it('ignores hreflang links that lead every page to the home pages', () => {
    const pages = pagesOf({ 'a.html': 'en', 'b.html': 'en', 'c.html': 'es' }).map((page) => ({
      ...page,
      hreflang: { language: page.indexedIn[0]!, group: 'homes' },
    }));
    expect(recognise(pages, () => ({}))).toEqual([]);
    expect(recognise(pages.slice(1), () => ({}))).toHaveLength(1);
  });
});

describe('versions', () => {
  it.each([
    ['v10/a.md', 'v9/a.md'],
    ['docs/2.x/a.md', 'docs/1.x/a.md'],
    ['v2/a.md', 'v3-beta/a.md'],
    ['a.md', 'v1/a.md'],
    ['docs/a.md', 'versioned_docs/version-1.0/a.md'],
    ['https://acme.test/en/stable/a.html', 'https://acme.test/en/latest/a.html'],
    ['https://acme.test/docs/a', 'https://acme.test/docs/next/a'],
  ])('takes %s for the current one beside %s', (current, other) => {
    expect(shown({ [other]: 'en', [current]: 'en' })).toEqual([current]);
  });

  it.each<[string, Site]>([
    ['chapters', { '1.1/notes.md': ['en', 'Sets'], '1.2/notes.md': ['en', 'Maps'] }],
    ['years', { '2023/report.md': 'en', '2024/report.md': 'en' }],
    ['release notes', { 'releases/v1/notes.md': 'en', 'releases/v2/notes.md': 'en' }],
    ['environments', { 'dev/access.md': 'en', 'main/access.md': 'en' }],
    ['a lone version', { 'api/v1/users.md': 'en', 'guide.md': 'en' }],
    ['crawled pages', { 'https://acme.test/get/v1': 'en', 'https://acme.test/get/v2': 'en' }],
  ])('takes no folders of %s for versions', (_, site) => {
    expect(recognise(pagesOf(site), () => ({}))).toEqual([]);
  });

  it('keeps an index beside the versions, and a page that only an old version has', () => {
    const site: Site = {
      'README.md': ['en', 'All'],
      'v1/README.md': 'en',
      'v2/README.md': 'en',
      'v1/old.md': 'en',
    };
    expect(shown(site)).toEqual(['README.md', 'v2/README.md', 'v1/old.md']);
  });

  it('settles the version before the language', () => {
    const old = 'i18n/es/docusaurus-plugin-content-docs/version-1.0/a.md';
    const site: Site = {
      'docs/a.md': 'en',
      'versioned_docs/version-1.0/a.md': 'en',
      'versioned_docs/version-2.0/a.md': 'en',
      [old]: 'es',
    };
    const facts = { served: '2.0' };
    expect(shown(site, { language: 'es', facts })).toEqual(['versioned_docs/version-2.0/a.md']);
    expect(shown(site, { language: 'es', versions: ['1.0'], facts })).toEqual([old]);
    expect(shown(site, { versions: ['next'], facts })).toEqual(['docs/a.md']);
  });

  it("goes by the operator's correction", () => {
    const site: Site = { 'v1/a.md': 'en', 'v2/a.md': 'en' };
    expect(shown(site, { facts: { versions: ['1'] } })).toEqual(['v1/a.md']);
    expect(shown(site, { facts: { versions: 'none' } })).toEqual(Object.keys(site));
    expect(shown({ 'old/a.md': 'en', 'new/a.md': 'en' }, { facts: { versions: ['new', 'old'] } })).toEqual([
      'new/a.md',
    ]);
  });

  it.each([
    ['How do I log in with v1?', ['v1']],
    ['In version 2, how do I log in?', ['2.4']],
    ['We run Acme 2.1.7.', ['2.1']],
    ['Is that so in 1.x?', ['v1']],
    ['¿Y en la versión 1?', ['v1']],
    ['Как войти в версии 2.1?', ['2.1']],
    ['v1版本怎么登录', ['v1']],
    ['What changed from v1 to v3?', ['v3', 'v1']],
    ['And in the latest version?', ['v3']],
    ['And in the next release?', ['next']],
    ['Can I have 2 users for 1.50 dollars, and what is next?', []],
    ['Does it reach 10.2.1.1 over IPv3, on server 1?', []],
    ['And in v7?', []],
  ])('reads the versions that "%s" names', (question, named) => {
    expect(versionsNamed(question, ['v3', '2.4', '2.1', 'v1', 'next'])).toEqual(named);
  });
});

describe('the same place in another copy', () => {
  const chunks = (...all: [heading: string, text: string][]) =>
    all.map(([heading, text]) => ({ heading, text }));

  it('is in the same section of a translation, however that is cut', () => {
    const own = chunks(['Uno', 'a'], ['Uno', 'b'], ['Uno', 'c'], ['Dos', 'd'], ['Tres', 'e']);
    const other = chunks(['One', 'f'], ['Two', 'g'], ['Three', 'h'], ['Three', 'i']);
    expect([0, 1, 2, 3].map((at) => counterpart(own, at, other))).toEqual([0, 0, 0, 1]);
  });

  it('has the same code where the sections differ', () => {
    const own = chunks(['Uno', 'Usa `set_webhook`.'], ['Dos', 'Usa `get_updates`.']);
    const other = chunks(['New', 'Hello.'], ['One', 'Use `set_webhook`.'], ['Two', 'Use `get_updates`.']);
    expect([0, 1].map((at) => counterpart(own, at, other))).toEqual([1, 2]);
  });

  it('is under the same heading in a version that has moved it', () => {
    const own = chunks(['Ports', 'It is 80.'], ['Logs', 'They are kept.']);
    expect(counterpart(own, 0, chunks(['Logs', 'They are kept.'], ['Ports', 'Now 443.']))).toBe(1);
  });
});
