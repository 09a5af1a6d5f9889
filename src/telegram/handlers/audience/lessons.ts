import { z } from 'zod';
import { SecretInQuestion } from '../../../community/curated.js';
import type { Taught } from '../../../community/teaching.js';
import { sameSpaces } from '../../../knowledge/spaces/names.js';
import { MASK } from '../../../text/secrets.js';
import { confirmChange } from '../confirmation.js';
import type { BotServices } from '../services.js';
import { brief } from '../wording.js';
import { expiryPanel } from './expiry.js';
import { addFor, type Addition } from './index.js';
import { heldKind, type Placeable } from './placeable.js';

const lessonSchema = z.object({
  question: z.string(),
  answer: z.string(),
  /** The gap that it answers. */
  gap: z.string().optional(),
  /** The admin's reply that it keeps, so that Undo can find it. */
  reply: z.string().optional(),
  /** The id of the curated answer, once there is one. */
  id: z.string().optional(),
});

type Lesson = z.infer<typeof lessonSchema>;

/** The same question may have been taught anew under this id, and that is no longer this lesson. */
const curatedFor = ({ assistant }: BotServices, { id, answer }: Lesson) =>
  assistant.curatedAnswers().find((one) => one.id === id && one.answer.trim() === answer.trim());

/** The answers that admins teach, in whichever way. */
export const lessons: Placeable<Lesson> = {
  button: 'teach-for',
  kind: heldKind('lesson', lessonSchema),
  nameOf: ({ question }) => question,

  async place(bot, lesson, spaces, by) {
    const { answer, reply } = lesson;
    try {
      const { id, question } = await store(bot, lesson, spaces, String(by));
      if (reply) await bot.support.kept.set(reply, { question, answer, id });
      return { ...lesson, id, question };
    } catch (error) {
      if (error instanceof SecretInQuestion) return bot.texts.say('teachSecret');
      throw error;
    }
  },

  async describe(bot, lesson) {
    const taught = curatedFor(bot, lesson);
    if (!taught) return undefined;
    const text = await confirmChange(bot, 'taught', { question: brief(taught.question), id: taught.id });
    const expiry = expiryPanel(bot, taught);
    return { text: `${text}\n${expiry.text}`.trim(), spaces: taught.spaces ?? [], buttons: expiry.buttons };
  },
};

function store(bot: BotServices, lesson: Lesson, spaces: readonly string[], by: string): Promise<Taught> {
  const [{ assistant }, { question, answer, gap }] = [bot, lesson];
  const before = curatedFor(bot, lesson);
  if (before && sameSpaces(before.spaces ?? [], spaces)) return Promise.resolve({ ...before, spaces });
  if (before) return assistant.inbox.editCurated(before.id, { ...before, spaces }, by);
  return gap
    ? assistant.inbox.answerGap(gap, { question, answer, spaces }, by)
    : assistant.teach(question, answer, by, spaces);
}

/** Teaches an answer, or first asks who is to see it. Gives the reply. */
export function teachLesson(bot: BotServices, lesson: Lesson, addition: Addition): ReturnType<typeof addFor> {
  // It is refused here, since a lesson that waits for its audience is stored.
  return bot.assistant.mask(lesson.question).includes(MASK)
    ? Promise.resolve({ text: bot.texts.say('teachSecret'), buttons: [], outcome: 'refused' })
    : addFor(bot, lessons, lesson, addition);
}
