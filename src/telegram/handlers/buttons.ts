import type { TextName } from '../texts.js';
import type { Desk, Given } from './services.js';
import { escalate, keepReply } from './escalation.js';
import type { Intent } from './intent.js';
import { answer } from './questions.js';

type Pressed = Intent & { kind: 'press' };

export const isOurButton = ({ press }: Pressed): boolean => press.data?.startsWith('askonce:') ?? false;

/** A button's data comes from the client, so every claim in it is checked against what was stored. */
export async function onPress(desk: Desk, pressed: Pressed): Promise<void> {
  const { press, message } = pressed;
  const toast = async (name: TextName) => {
    await desk.api.call('answerCallbackQuery', {
      callback_query_id: press.id,
      text: desk.texts.say(name).slice(0, 200),
    });
  };
  const [, action, id = ''] = press.data?.split(':') ?? [];
  if (action === 'keep') return toast(await keepReply(desk, pressed, id));

  const given = await desk.answers.get(id);
  if (!given || desk.chats.current(given.place.chat) !== desk.chats.current(message.chat.id)) {
    return toast('buttonExpired');
  }
  if (action === 'human') return toast(await escalate(desk, pressed, id, given));
  if (action !== 'up' && action !== 'down') return toast('buttonExpired');

  const voter = press.from.id;
  const effect = await desk.assistant.vote(
    { ...given, id },
    { id: String(voter), asked: given.askers.includes(voter) },
    action === 'up',
  );
  await toast(
    effect === 'repeated' ? 'voteRepeated' : effect === 'unlinked' ? 'voteUnlinked' : 'voteCounted',
  );
  if (effect === 'unlinked' && (await desk.admits(message, voter))) await answerAfresh(desk, id, given);
}

function answerAfresh(
  desk: Desk,
  id: string,
  { question, place, askers, conversation }: Given,
): Promise<void> {
  return answer(desk, {
    id: desk.idOf(id, 'afresh'),
    text: question.text,
    history: [],
    place,
    askers,
    conversation,
  });
}
