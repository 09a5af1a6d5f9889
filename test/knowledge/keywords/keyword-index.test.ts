import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import type { Corpus } from '../../../src/knowledge/corpus.js';
import { KeywordIndex } from '../../../src/knowledge/keywords/keyword-index.js';
import { openCorpus } from '../../../src/knowledge/open.js';
import type { Chunk, Tags } from '../../../src/knowledge/passage.js';
import { publish } from '../../../src/knowledge/publish.js';
import { closing, tempFolder } from '../../rigs/scope.js';
import { sharedScope } from '../shared-scope.js';

/** A page is its chunks, or null to delete it. */
type Pages = Record<string, (string | Chunk)[] | null>;

function change(corpus: Corpus, pages: Pages, name = 'docs', tags: Tags = {}) {
  const put = Object.entries(pages).flatMap(([path, page]) => {
    const chunks = page?.map((chunk) => (typeof chunk === 'string' ? { heading: '', text: chunk } : chunk));
    return chunks ? [{ path, stamp: '', content: { title: path, chunks } }] : [];
  });
  const drop = Object.keys(pages).filter((path) => !pages[path]);
  return publish(corpus, [{ kind: 'update', source: { name, kind: 'folder', tags }, put, drop }]);
}

async function indexed(pages: Pages) {
  const corpus = openCorpus(tempFolder());
  closing(corpus.db);
  await change(corpus, pages);
  const keywords = new KeywordIndex(corpus);
  const index = {
    search: (query: string, { k, tags }: { k: number; tags?: Tags }) =>
      keywords.search(query, { k, scope: sharedScope(corpus, tags) }),
    rarity: (term: string) => keywords.rarity(term, sharedScope(corpus)),
    respellings: (question: string) => keywords.respellings(question, sharedScope(corpus)),
    prepare: (question: string) => keywords.prepare(question, sharedScope(corpus)),
  };
  const paths = (query: string, k = 10, tags?: Tags) =>
    index.search(query, { k, tags }).map((hit) => hit.passage.path);
  return { corpus, index, paths };
}

describe('ranking', () => {
  it('puts a title above a heading above the text', async () => {
    const { paths } = await indexed({
      p1: ['We send refunds weekly.'],
      p2: [{ heading: 'Refunds', text: 'We send them weekly.' }],
      refunds: ['We send them weekly.'],
      p4: ['We send parcels weekly.'],
    });
    expect(paths('refund')).toEqual(['refunds', 'p2', 'p1']);
  });

  it('puts a phrase above words close together above words far apart', async () => {
    const { paths } = await indexed({
      p1: ['load red green blue pink grey teal balancer'],
      p2: ['red green blue balancer pink load grey teal'],
      p3: ['red green blue load balancer pink grey teal'],
    });
    expect(paths('load balancer')).toEqual(['p3', 'p2', 'p1']);
  });

  it('prefers the passage whose document holds the rest of the question', async () => {
    const { index } = await indexed({
      p1: ['Timeout: 30 seconds.', 'Queues run jobs.'],
      p2: ['Timeout: 90 seconds.', 'Workers run jobs.'],
    });
    const texts = index.search('worker timeout', { k: 10 }).map((hit) => hit.passage.text);
    expect(texts.filter((text) => text.startsWith('Timeout'))).toEqual([
      'Timeout: 90 seconds.',
      'Timeout: 30 seconds.',
    ]);
  });

  it('does not let one long page fill the list', async () => {
    const { paths } = await indexed({
      p1: Array.from({ length: 30 }, (_, at) => `backup ${at}`),
      p2: ['backup plan'],
    });
    expect(paths('backup')).toContain('p2');
  });

  it('finds identifiers as typed and by their parts', async () => {
    const { paths } = await indexed({
      p1: ['Set max_connections in 4.1.2 for C++.'],
      p2: ['The max number of connections in 4.2.1 for C.'],
      p3: ['CreateTable fails with SQLCODE401; send an e-mail.'],
    });
    expect(paths('max_connections')).toEqual(['p1', 'p2']);
    expect(['4.2.1', 'c++', 'create table', 'sqlcode -401', 'email'].map((query) => paths(query))).toEqual([
      ['p2'],
      ['p1'],
      ['p3'],
      ['p3'],
      ['p3'],
    ]);
  });

  it('matches one inflected word in each language of a mixed corpus', async () => {
    const words = {
      en: 'invoice',
      es: 'cancion',
      de: 'Rechnung',
      ru: 'пароль',
      uk: 'рахунків',
      zh: '密码',
      ja: '請求',
      ko: '환불',
      th: 'ราคา',
    };
    const { paths } = await indexed({
      en: ['The invoices are sent monthly.'],
      es: ['Las canciones se guardan en la nube.'],
      de: ['Die Rechnungen werden im Konto gespeichert.'],
      ru: ['Мы не храним паролей.'],
      uk: ['Усі рахунки є в кабінеті.'],
      zh: ['请在设置页面修改登录密码。'],
      ja: ['請求書は毎月届きます。'],
      ko: ['환불은 일주일이 걸립니다.'],
      th: ['ราคาสินค้ารวมภาษีแล้ว'],
    });
    for (const [path, word] of Object.entries(words)) expect(paths(word)).toEqual([path]);
  });

  it('finds a Russian noun by its verb', async () => {
    const { paths } = await indexed({ p1: ['Настройка почты'], p2: ['Оплата заказа'] });
    expect(paths('как настроить')).toEqual(['p1']);
  });

  it('uses function words only when a question has nothing else', async () => {
    const { paths } = await indexed({ p1: ['Who we are: a choir.'], p2: ['Tickets are sold online.'] });
    expect(paths('who are we?')[0]).toBe('p1');
    expect(paths('who are the plumbers?')).toEqual([]);
  });

  it('still finds a word that is too common to read in full', async () => {
    const page = Array.from({ length: 60 }, () => 'spam '.repeat(2000));
    const { paths } = await indexed({ p1: page, p2: ['eggs'], p3: ['spam eggs'] });
    expect(paths('spam', 3)).toContain('p1');
    expect(paths('spam eggs', 2)).toEqual(['p3', 'p2']);
  });

  it('filters by tags', async () => {
    const { corpus, paths } = await indexed({ p1: ['backup'] });
    await change(corpus, { p2: ['backup plan'] }, 'other', { team: 'ops' });
    expect(paths('backup', 1, { team: 'ops' })).toEqual(['p2']);
    expect(paths('backup', 1, { team: 'sales' })).toEqual([]);
  });

  it('gives a rarity that falls as more passages hold a term', async () => {
    const { index } = await indexed({ p1: ['red blue', 'red', 'red green', 'green'] });
    expect([index.rarity('pink'), index.rarity('blue')]).toEqual([1, 1]);
    expect(index.rarity('green')).toBeLessThan(1);
    expect(index.rarity('red')).toBeLessThan(index.rarity('green'));
  });
});

describe('slips of the finger', () => {
  const pages = {
    p1: ['Cancel the subscription in the settings.'],
    p2: ['The invoice lists each card charge.'],
    p3: ['Empty the cart of all items.'],
    ru: ['Мы не храним пароль.'],
    el: ['Η παραγγελία είναι έτοιμη.'],
    ar: ['يمكن تغيير الاشتراك في الحساب'],
    ka: ['ანგარიში'],
  };

  it('finds a word with a letter added, missed, wrong or swapped, in any alphabet', async () => {
    const { paths } = await indexed(pages);
    const slips = {
      p1: ['subscripttion', 'ubscription', 'subscriptiom', 'Subscritpion', 'CANCLE SUBSCRIPTON'],
      ru: ['праоль', 'пороль'],
      el: ['παραγελία'],
      ar: ['الاشتارك'],
      ka: ['ანგრიში'],
    };
    for (const [path, all] of Object.entries(slips)) {
      for (const slip of all) expect(paths(slip), slip).toEqual([path]);
    }
  });

  it('chooses the word that fits the rest of the question', async () => {
    const { index } = await indexed(pages);
    expect(index.respellings('invoice carx').get('carx')).toBe('card');
    expect(index.respellings('empty carx').get('carx')).toBe('cart');
    expect(index.respellings('cancel carx').size).toBe(0);
  });

  it('leaves identifiers and words that the documents hold alone', async () => {
    const { index } = await indexed(pages);
    const names = ['`invoise`', '--invoise', '/invoise', '$invoise', 'invoise()', 'invoise_id', 'invoic3'];
    for (const name of [...names, 'inVoise', 'INVOISE', 'invoise.pdf', 'cart', 'beer']) {
      expect(index.respellings(`what is ${name}`).size, name).toBe(0);
    }
  });

  it('lets other work run while it prepares a search, and finds the same', async () => {
    const { index, paths } = await indexed(pages);
    let [now, ran] = [0, false];
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 10));
    setImmediate(() => (ran = true));
    await index.prepare('cancle subscripton').finally(() => clock.mockRestore());
    expect(ran).toBe(true);
    expect(paths('cancle subscripton')).toEqual(['p1']);
  });

  it('follows edits of the documents', async () => {
    const { corpus, paths } = await indexed(pages);
    expect(paths('invoise')).toEqual(['p2']);
    await change(corpus, { p2: null });
    expect(paths('invoise')).toEqual([]);
  });
});

it('finds US and IT only where they are written in capitals', async () => {
  const { paths } = await indexed({
    p1: ['Ask IT for a laptop.'],
    p2: ['Ask us for it, or EDIT the form.'],
    p3: ['We ship to the U.S. weekly.'],
    p4: ['US prices'],
  });
  expect(paths('Where is IT?')).toEqual(['p1']);
  expect(paths('and in US?').sort()).toEqual(['p3', 'p4']);
  expect(paths('WHAT FORM IS IT?')).toEqual(['p2']);
});

describe('any input', () => {
  it('finds nothing in an empty corpus', async () => {
    expect((await indexed({ empty: [] })).paths('empty')).toEqual([]);
  });

  it.each(['"', 'NEAR(', '* OR -', 'terms:^', '\0', '\ud800', "'; --", 'x '.repeat(4000), '漢'.repeat(8000)])(
    'takes noise %# around a word for nothing',
    async (noise) => {
      const { paths } = await indexed({ p1: ['backup'], p2: ['restore'] });
      expect(paths(`backup ${noise}`)).toEqual(['p1']);
      expect(paths(noise)).toEqual([]);
    },
  );
});

it(
  'ranks the same after any history of edits as after one ingest in another order',
  { tags: 'slow' },
  async () => {
    const word = fc.constantFrom(
      ...'red green blue keys key the of las de canciones cancion 密码 v1.2'.split(' '),
    );
    const text = fc.array(word, { minLength: 1, maxLength: 6 }).map((words) => words.join(' '));
    const page = fc.array(fc.record({ heading: fc.constantFrom('', 'red', 'Keys'), text }), { maxLength: 4 });
    const edit = fc.dictionary(fc.constantFrom('p1', 'p2', 'p3', 'p4', 'blue'), fc.option(page, { freq: 3 }));
    const histories = fc.array(edit, { minLength: 2, maxLength: 8 });
    const property = fc.asyncProperty(
      histories,
      fc.array(text, { minLength: 4 }),
      async (history, queries) => {
        const results = (index: KeywordIndex) =>
          queries.flatMap((query) => [2, 100].map((k) => index.search(query, { k })));
        const edited = await indexed({});
        for (const pages of history) {
          results(edited.index);
          await change(edited.corpus, pages);
        }
        const last = Object.entries(Object.assign({}, ...history) as Pages);
        const fresh = await indexed(Object.fromEntries(last.reverse()));
        expect(results(edited.index)).toEqual(results(fresh.index));
        expect(edited.index.rarity('red')).toBe(fresh.index.rarity('red'));
      },
    );
    await fc.assert(property, { seed: 3, numRuns: 30 });
  },
);
