import { sees } from '../../../knowledge/scope.js';
import { spaceOfUploads, UPLOADS } from '../../../knowledge/spaces/names.js';
import type { Message } from '../../update.js';
import { confirmChange } from '../confirmation.js';
import type { BotServices } from '../services.js';
import { labelled } from '../wording.js';

/** `/sources`. */
export function listSources(
  { assistant, texts, chats }: BotServices,
  { message }: { message: Message },
): string {
  const viewer = chats.viewerOf(message);
  const lines = assistant.sources().flatMap(({ name, documents, passages }) => {
    const [spaces, space] = [assistant.spaces.ofSource(name), spaceOfUploads(name)];
    if (viewer && !sees(viewer, spaces)) return [];
    return [
      labelled(texts.say('source', { name, documents, passages }), spaces),
      ...(space || name === UPLOADS ? assistant.uploads(space).map((path) => `  • ${path}`) : []),
    ];
  });
  return lines.join('\n') || texts.say('sourcesNone');
}

/** `/remove`, for an upload or for a source that was added in Telegram. */
export async function removeCommand(
  bot: BotServices,
  { message, argument: name }: { message: Message; argument: string },
): Promise<string> {
  const { assistant, texts } = bot;
  const viewer = bot.chats.viewerOf(message);
  const isSeen = (source: string) => !viewer || sees(viewer, assistant.spaces.ofSource(source));
  if (!(await assistant.addedSources.remove(name, isSeen))) {
    const found = assistant.findUploads(name).filter(({ source }) => isSeen(source));
    const [upload, another] = found;
    if (!upload) return texts.say('removeUsage');
    if (another) {
      return [texts.say('removeWhich'), ...found.map(({ fullName }) => `/remove ${fullName}`)].join('\n');
    }
    await assistant.removeUpload(upload.path, upload.space);
  }
  return confirmChange(bot, 'removed', { name });
}
