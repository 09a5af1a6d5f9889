export const ADMIN_ID = 7;

export const said = (id: number, user: number | string, text: unknown, more: object = {}) => ({
  id,
  type: 'message',
  date: `2024-03-${String(10 + (id % 18)).padStart(2, '0')}T09:30:00`,
  from: user === ADMIN_ID ? 'Ada Admin' : 'Maria Lopez',
  from_id: typeof user === 'number' ? `user${user}` : user,
  text,
  ...more,
});

/** A member's question with this id, and the reply with the next. */
export const answered = (id: number, question: unknown, reply: unknown, by: number | string = ADMIN_ID) => [
  said(id, 501, question),
  said(id + 1, by, reply, { reply_to_message_id: id }),
];

export const chatOf = (messages: object[], head: object = {}) => ({
  name: 'Acme chat',
  type: 'public_supergroup',
  id: 1234567890,
  ...head,
  messages,
});

export const exportOf = (messages: object[], head?: object) =>
  JSON.stringify(chatOf(messages, head), null, 1);

export const accountOf = (...list: object[]) =>
  JSON.stringify({
    about: 'Here is the data you requested.',
    contacts: { list: [{ first_name: 'Bo' }] },
    chats: { about: '', list },
  });
