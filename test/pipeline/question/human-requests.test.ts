import { expect, it } from 'vitest';
import { humanRequests } from '../../../src/pipeline/question/human-requests.js';
import { Config } from '../../../src/platform/config.js';
import { lexiconSchema } from '../../../src/text/lexicon.js';

const asksForHuman = humanRequests(new Config(undefined).yaml('lexicon.yaml', lexiconSchema));
const otherThan = (expected: string | undefined, texts: string[]) =>
  texts.filter((text) => asksForHuman(text) !== expected);

it('knows a plain request for a person in each shipped language', () => {
  const requests = [
    'human',
    'Hi, can I talk to a real person please?',
    'I’d like to speak to an admin',
    'Quiero hablar con una persona',
    'Quero falar com um atendente',
    'Je veux parler à un humain',
    'Ich möchte mit einem Menschen sprechen',
    'Позовите оператора',
    'Хочу поговорити з людиною',
    'Bir insanla konuşmak istiyorum',
    'Saya mau bicara dengan manusia',
    'أريد التحدث مع إنسان',
    'می‌خواهم با یک انسان صحبت کنم',
    '转人工',
  ];
  expect(otherThan('only', requests)).toEqual([]);
});

it('leaves whatever may be a question to be answered', () => {
  const mixed = [
    'How do I contact support?',
    'Can I chat with an agent?',
    'operator',
    'My card is blocked. I need a human.',
    'Can I talk to a human about my refund?',
    'Как связаться с поддержкой?',
  ];
  expect(otherThan('also', mixed)).toEqual([]);
  const questions = [
    'Are you a human?',
    'Is the output human-readable?',
    'Does a human review my application?',
    'How do I install the agent?',
    'Do I need admin rights?',
    'Сколько человек может быть в команде?',
    '人工智能是什么？',
    'please',
    '',
  ];
  expect(otherThan(undefined, questions)).toEqual([]);
});
