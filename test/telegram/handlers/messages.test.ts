import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { Refusal } from '../../fakes/telegram.js';
import { REFUND, RESET } from '../../rigs/assistant.js';
import { ADMIN, GROUP, openBot } from '../../rigs/bot.js';
import { ROOT } from '../../rigs/environment.js';
import { tempFolder } from '../../rigs/scope.js';

const inGroup = { chat: GROUP };
const speaking = (language_code: string) => ({ fields: { from: { id: 1, is_bot: false, language_code } } });

/** `asked` gathers the questions as the pipeline took them. */
async function openListening(...args: Parameters<typeof openBot>) {
  const opened = await openBot({ chatRateLimitPerMinute: 0, ...args[0] }, args[1]);
  const asked: string[] = [];
  opened.assistant.on('answered', ({ question }) => asked.push(question!.text));
  return { ...opened, asked };
}

describe('the question', () => {
  it('is read from a rich message, a link, a quote, and a text that begins with a slash', async () => {
    const { say, asked } = await openListening();
    const blocks = [
      {
        type: 'paragraph',
        text: [
          { type: 'mention', text: '@askonce_bot', username: 'askonce_bot' },
          ' Is ',
          { type: 'code', text: 'Pay' },
          ' slow?',
        ],
      },
      {
        type: 'list',
        items: [
          {
            label: '1.',
            blocks: [
              { type: 'paragraph', text: { type: 'url', text: 'form', url: 'https://example.com/f' } },
            ],
          },
        ],
      },
      {
        type: 'table',
        cells: [
          [{ text: 'a' }, { text: 'b' }],
          [{ text: 'c' }, { text: 'd' }],
        ],
      },
    ];
    await say(1, '', { ...inGroup, fields: { rich_message: { blocks } } });
    await say(2, 'Is this page safe?', {
      fields: { entities: [{ type: 'text_link', offset: 3, length: 9, url: 'https://example.net/x' }] },
    });
    await say(3, 'is this still true?', {
      fields: { external_reply: {}, quote: { text: 'A refund takes a day' } },
    });
    await say(4, '/tmp is full, what now?');
    expect(asked).toEqual([
      'Is `Pay` slow?\n1. form (https://example.com/f)\na | b\nc | d',
      'Is this page (https://example.net/x) safe?',
      '"A refund takes a day"\nis this still true?',
      '/tmp is full, what now?',
    ]);
  });

  it("holds the asker's own words in a reply, however few", async () => {
    const { members, settle, asked } = await openListening();
    const replyTo = members.say(1, 'A refund takes a day.', inGroup);
    for (const [user, words] of ['why?', 'what about US?'].entries()) {
      members.say(user + 2, `@askonce_bot ${words}`, { ...inGroup, replyTo });
    }
    await settle();
    expect(asked.sort()).toEqual(['A refund takes a day.\nwhat about US?', 'A refund takes a day.\nwhy?']);
  });

  it('is the comment, and not the channel post above it, for /teach too', async () => {
    const { members, say, asked, assistant } = await openListening();
    const replyTo = members.say(777000, 'We have a new logo!', {
      ...inGroup,
      fields: { is_automatic_forward: true, sender_chat: { id: -5, type: 'channel' } },
    });
    await say(1, `@askonce_bot ${REFUND}`, { ...inGroup, replyTo });
    await say(ADMIN, `/teach ${RESET} | Ask the desk.`, { ...inGroup, replyTo });
    expect([asked, assistant.curatedAnswers().map(({ question }) => question)]).toEqual([[REFUND], [RESET]]);
  });

  it("is answered in a channel's direct messages", async () => {
    const { say, telegram } = await openBot();
    const fields = {
      chat: { id: -77, type: 'supergroup', is_direct_messages: true },
      direct_messages_topic: { topic_id: 9 },
    };
    expect((await say(1, REFUND, { chat: -77, fields })).text).toContain('5 business days');
    expect(telegram.refusals).toEqual([]);
  });

  it('is one, with one reply, when it comes as fragments or as a paste cut in two', async () => {
    const { members, telegram, settle, asked } = await openListening();
    const log = 'worker heartbeat ok\n'.repeat(200).trim();
    for (const text of ['hi', 'about a refund', 'how long until it', 'reaches my card?']) {
      members.say(1, text);
    }
    for (const text of [`${REFUND} My log:\n${log}`, 'worker stopped. Why?']) members.say(2, text);
    for (const text of ['@askonce_bot my password', 'how to reset it?']) members.say(3, text, inGroup);
    await settle();
    expect(asked.sort()).toEqual([
      `${REFUND} My log:\n${log}\nworker stopped. Why?`,
      'about a refund how long until it reaches my card?',
      'my password how to reset it?',
    ]);
    expect(telegram.sent).toHaveLength(3);
  });

  it(
    'is answered as far as it came when its last fragment is past the rate limit',
    { tags: 'slow' },
    async () => {
      const { members, settle, asked } = await openListening({ rateLimitPerMinute: 2 });
      for (const text of ['about a refund', 'how long until it', 'reaches my card?']) members.say(1, text);
      await settle();
      expect(asked).toEqual(['about a refund how long until it']);
    },
  );

  it('takes nothing from the next message when it is complete', async () => {
    const { members, settle, asked } = await openListening({ redisTtlConversation: 1 });
    for (const text of ['how do i reset my password', REFUND]) members.say(1, text);
    await settle();
    expect(asked).toEqual(['how do i reset my password', REFUND]);
  });
});

it('answers small talk in private for free and fittingly, with no gap', async () => {
  const { say, gemini, assistant } = await openBot();
  const replies = await Promise.all(
    ['thanks, that helps', '😡', '👍', 'what can you do?'].map(
      async (text, user) => (await say(user + 1, text)).text,
    ),
  );
  expect(replies).toEqual([
    'You are welcome!',
    expect.stringContaining('sorry'),
    expect.stringContaining('whenever'),
    expect.stringContaining('/ask@askonce_bot'),
  ]);
  expect([gemini.take(), await assistant.gaps()]).toEqual([[], []]);
});

describe("the member's language", () => {
  it("is the message's own, and then that of their Telegram", async () => {
    const { say, telegram, press } = await openBot({ supportChatId: -2 });
    expect((await say(2, 'спасибо')).text).toBe('Пожалуйста!');
    expect((await say(3, 'Hola, ¿qué tal?')).text).toMatch(/^¡Hola!/);
    expect((await say(1, 'thanks', speaking('de'))).text).toBe('You are welcome!');
    expect((await say(1, '/reset', speaking('pt-br'))).text).toMatch(/^Pronto/);
    const answer = await say(4, 'Чи вміють зебри жонглювати?');
    expect(answer.text).toMatch(/^У документах/);
    expect(answer.reply_markup!.inline_keyboard[1]![0]!.text).toBe('Запитати людину');
    expect(await press(4, answer, '👍')).toBe('Thank you for the feedback.');
    await expect
      .poll(
        () => telegram.called('setMyCommands').find(({ language_code }) => language_code === 'fr')?.commands,
      )
      .toContainEqual({ command: 'ask', description: 'Poser une question' });
  });

  it("gives way to an operator's own texts", async () => {
    const configDir = tempFolder({
      'answers.yaml': 'en: { thanks: Any time. }\nes: { thanks: A mandar. }',
      'languages/fr.yaml': 'answers: { thanks: De rien. }',
    });
    const { say } = await openBot({ configDir });
    const replies = await Promise.all(
      ['gracias', 'merci', 'danke', '😡 бесполезно'].map(
        async (text, user) => (await say(user + 1, text)).text,
      ),
    );
    expect(replies).toEqual(['A mandar.', 'De rien.', 'Any time.', expect.stringMatching(/^Жаль/)]);
  });

  it('has the same texts, with the same placeholders as in English, in each shipped file', () => {
    const read = (name: string) => parse(readFileSync(join(ROOT, 'config', name), 'utf8'));
    const english = { ...read('telegram.yaml'), ...read('answers.yaml'), answers: read('answers.yaml').en };
    const placeholders = (text: string) => text.match(/\{\w+\}/g)?.sort();
    const names = readdirSync(join(ROOT, 'config/languages')).filter((name) => name !== 'ja.yaml');
    expect(names).toHaveLength(11);
    for (const name of names) {
      const file = read(`languages/${name}`);
      expect(Object.keys(file.answers).sort(), name).toEqual(Object.keys(english.answers).sort());
      expect(Object.keys(file.texts).sort(), name).toEqual(
        Object.keys(read('languages/ru.yaml').texts).sort(),
      );
      for (const [section, texts] of Object.entries<Record<string, string>>(file)) {
        for (const [key, text] of Object.entries(texts)) {
          expect(placeholders(text), `${name} ${key}`).toEqual(placeholders(english[section][key]));
        }
      }
    }
  });
});

describe('a reply', () => {
  it('folds a long list of sources, and goes once more as plain text when Telegram refuses it', async () => {
    const files = Object.fromEntries(
      [1, 2, 3, 4].map((n) => [`p${n}.md`, `# Shop ${n}\n\nA refund takes long.`]),
    );
    const { say, gemini, telegram } = await openBot({}, { files });
    gemini.script = ({ task }) => (task === 'generate' ? '**Long** [S1-S4]' : undefined);
    await say(1, REFUND);
    expect(telegram.called('sendMessage')[0]!.text).toMatch(
      /<blockquote expandable>1\. [^]*4\. .*<\/blockquote>$/,
    );
    telegram.fault = (_, { parse_mode }) => {
      if (parse_mode) throw new Refusal(400, 'Bad Request: ENTITIES_TOO_LONG');
    };
    expect(await say(2, REFUND)).toMatchObject({
      text: expect.stringMatching(/^Long \[1, 2, 3, 4\]/),
      entities: [],
    });
  });

  it('with money, paths or gaps goes to the admin in private', async () => {
    const { say, telegram, docs } = await openBot();
    expect((await say(ADMIN, '/sources', inGroup)).text).toContain('Open a private chat');
    await say(ADMIN, '/start');
    expect((await say(ADMIN, '/sources', inGroup)).text).toBe('I have sent you that in private.');
    expect((await say(ADMIN, '/stats', inGroup)).text).toMatch(/^Questions so far: 0\.\nHit rate: 0%[^$]*$/);
    const inPrivate = telegram.sent.filter(({ chat }) => chat.id === ADMIN).map(({ text }) => text);
    expect(inPrivate.slice(1)).toEqual([expect.stringContaining(docs), expect.stringContaining('Dollars')]);
  });
});
