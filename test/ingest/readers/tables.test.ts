import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { contentOf, fixture, reasonOf, textOf } from './reading.js';

describe('a FAQ table', () => {
  it.each(['faq.csv', 'faq-semicolons-1252.csv', 'faq.tsv', 'faq.xlsx', 'faq.json', 'faq.jsonl'])(
    '%s gives a chunk for each row',
    async (name) => {
      expect((await contentOf(name)).chunks).toEqual([
        {
          heading: 'How do I reset the sign?',
          text: 'Hold the button for 10 seconds, then let go.\n\nCategory: Hardware',
          url: 'https://lantern.example/reset',
        },
        {
          heading: 'Is there a café discount?',
          text: 'Yes: use the code "CRÈME".\nIt takes 15% off.\n\nCategory: Billing',
        },
        { heading: 'Which port does it use?', text: '8443\n\nCategory: Network' },
      ]);
    },
  );

  it.each([
    ['csv', 'Our FAQ, 2025;\n;\n\nQuestion;Answer\nOpen?;Yes, daily\n;\nFree?;No\n'],
    ['csv', 'sep=|\r\nQ|A\r\nOpen?|Yes, daily\r\nFree?|No'],
    ['csv', ',,\n,ANSWER , Question:\n,"Yes, daily",Open?\n,No,Free?'],
    ['csv', 'Вопрос,Ответ\nOpen?,Yes, daily\nВопрос,Ответ\nFree?,No'],
    ['csv', 'question, answer\nOpen?, "Yes, daily"\nFree?, No'],
    ['csv', 'Kysymys;Vastaus\nOpen?;Yes, daily\nFree?;No'],
    ['csv', 'Open?;Yes, daily\nFree?;No'],
    ['tsv', '```tsv\nq\ta\nOpen?\tYes, daily\nFree?\tNo\n```\n'],
    [
      'json',
      '{"title":"FAQ","faqs":[{"q":"Open?","a":"<p>Yes, daily</p>"}, // old\n{"q":"Free?","a":"No",},]}',
    ],
    ['json', '{"Open?":"Yes, daily","Free?":"No"}'],
    ['json', '[["question","answer"],["Open?","Yes, daily"],["Free?","No"]]'],
    [
      'json',
      '{"mainEntity":[{"@type":"Question","name":"Open?","acceptedAnswer":{"@type":"Answer","text":"Yes, daily"}},{"name":"Free?","acceptedAnswer":{"text":"No"}}]}',
    ],
    ['json', '{"q":"Open?","a":"Yes, daily"}\n\n{"q":"Free?","a":"No"}\n'],
    ['yml', '- question: Open?\n  answer: Yes, daily\n- question: Free?\n  answer: No'],
  ])('reads the same from .%s %j', async (extension, source) => {
    expect(await contentOf(`faq.${extension}`, source)).toEqual({
      title: 'faq',
      chunks: [
        { heading: 'Open?', text: 'Yes, daily' },
        { heading: 'Free?', text: 'No' },
      ],
    });
  });

  it('puts entries under their category', async () => {
    const { chunks } = await contentOf(
      'a.json',
      '[{"category":"Money","items":[{"question":"Free?","answer":"No"}]}]',
    );
    expect(chunks).toEqual([{ heading: 'Money > Free?', text: 'No' }]);
  });

  it('names each value of a table that holds no questions', async () => {
    expect(await textOf('a.csv', 'Prices\nPlan,Price\nCorner,4\nStreet,25')).toBe(
      'Plan: Corner\nPrice: 4\n\nPlan: Street\nPrice: 25',
    );
  });

  it('takes quotes as text in a TSV file that has no quoting', async () => {
    expect(await textOf('a.tsv', 'q\ta\nWhich?\t"Start" is first\nNext?\tStop')).toBe(
      '"Start" is first\n\nStop',
    );
  });

  it('keeps the question over every part of a long answer', async () => {
    const { chunks } = await contentOf('a.csv', `q,a\nWhy?,${'It is so. '.repeat(300)}`);
    expect(chunks.length).toBeGreaterThan(2);
    expect(new Set(chunks.map(({ heading }) => heading))).toEqual(new Set(['Why?']));
  });

  const aliases = Array.from({ length: 9 }, (_, at) => `a${at + 1}: &a${at + 1} [${`*a${at},`.repeat(9)}]`);
  it.each([
    ['a.csv', 'q,a\nOpen?,Yes\nFree?,"No\nMore?,Yes', /line 3 is not closed/],
    ['a.jsonl', '{"q":"Open?","a":"Yes"}\n{"q":', /^broken JSON on line 2/],
    ['a.json', '{\n"key": secret-value}', /^broken JSON(?!.*secret-value)/],
    ['a.yaml', 'a:\n\tb: 1', /^broken YAML on line 2/],
    ['a.yaml', `a0: &a0 [x]\n${aliases.join('\n')}`, /alias/],
    ['a.yaml', '- &a { question: Why?, answer: [*a] }', /alias/],
    ['key.json', '{"type":"account","private_key":"secret"}', /neither a table/],
  ])('skips %s with the cause: %#', async (name, source, reason) => {
    expect(await reasonOf(name, source)).toMatch(reason);
  });
});

describe('OpenAPI', () => {
  it('gives an overview and a chunk for each operation, through references that go in a circle', async () => {
    const { title, chunks } = await contentOf('api.yaml');
    expect(title).toBe('Lantern API');
    expect(chunks.map(({ heading }) => heading)).toEqual([
      'Lantern API',
      'Lantern API > GET /signs/{id}: Get a sign',
      'Lantern API > DELETE /signs/{id}: Remove a sign',
    ]);
    expect(chunks[1]?.text).toContain("- `id` (integer; in path; required): The sign's number");
    expect(chunks[1]?.text).toContain('- `colour` (string; required; one of: amber, green; default amber)');
    expect(chunks[1]?.text).toContain('- 404: No such sign');
  });

  it('reads JSON as it reads YAML', async () => {
    const json = JSON.stringify(parse(fixture('api.yaml').toString()));
    expect(await contentOf('api.json', json)).toEqual(await contentOf('api.yaml'));
  });

  it('reads a Swagger 2 body, and only names what another file defines', async () => {
    const properties = { owner: { $ref: 'people.yaml#/Person' }, self: { $ref: '#/definitions/Loop' } };
    const api = {
      swagger: '2.0',
      paths: {
        '/signs': {
          post: { parameters: [{ in: 'body', name: 'body', schema: { allOf: [{ properties }] } }] },
        },
      },
      definitions: { Loop: { $ref: '#/definitions/Loop' } },
    };
    expect(await textOf('a.json', JSON.stringify(api))).toBe(
      '`POST /signs`\n\nRequest body:\n- `owner` (Person)\n- `self`',
    );
  });
});
