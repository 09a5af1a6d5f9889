import { expect, it } from 'vitest';
import { button, buttonOf } from '../../src/telegram/button-data.js';
import type { Press } from '../../src/telegram/update.js';

const pressOf = (data?: string): Press => ({ id: '1', from: { id: 1 }, data }) as Press;

it.each<[string, Parameters<typeof button>]>([
  ['askonce:up:a339', ['', 'up', 'a339']],
  ['askonce:gap-answer:a339', ['', 'gap-answer', 'a339']],
  ['askonce:source-cancel:a339', ['', 'source-cancel', 'a339']],
  ['askonce:access:invite', ['', 'access', 'invite']],
  ['askonce:access:support:-1001:7', ['', 'access', 'support', -1001, 7]],
])('writes and reads %s as released', (data, [text, name, id, ...more]) => {
  expect(button(text, name, id, ...more)).toEqual({ text, callback_data: data });
  expect(buttonOf(pressOf(data))).toEqual({ name, id, more: more.map(String) });
});

it.each([undefined, '', 'askonce', 'shop:up:a339'])("leaves %j to another program's handlers", (data) => {
  expect(buttonOf(pressOf(data))).toBeUndefined();
});
