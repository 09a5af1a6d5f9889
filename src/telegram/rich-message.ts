import { z } from 'zod';
import { embeddedSchema, type Embedded } from './file-schema.js';

interface Marked {
  type: string;
  offset: number;
  length: number;
  url?: string;
  user?: unknown;
}

const DEEPEST = 32;
const node = z.record(z.string(), z.unknown());
const ENTITY_TYPES: Partial<Record<string, string>> = {
  code: 'code',
  pre: 'pre',
  url: 'text_link',
  strikethrough: 'strikethrough',
  mention: 'mention',
  text_mention: 'text_mention',
  bot_command: 'bot_command',
};

/**
 * A rich message has blocks and no text. This gives it the text and the entities that an ordinary message would have,
 * and lists its files as `embedded`. A block of an unknown type gives whatever text it holds.
 */
export function withRichText(message: unknown): unknown {
  const fields = node.safeParse(message).data;
  if (!fields?.rich_message || typeof fields.text === 'string') return message;
  let text = '';
  const entities: Marked[] = [];
  const embedded: Embedded[] = [];
  const separate = (gap: string) => {
    if (text && !text.endsWith('\n') && !text.endsWith(gap)) text += gap;
  };
  const add = (value: unknown, depth: number, gap = ''): void => {
    if (typeof value === 'string') return void (text += value);
    if (depth > DEEPEST) return;
    if (Array.isArray(value)) {
      return value.forEach((part, at) => {
        if (gap && at > 0) separate(gap);
        add(part, depth + 1, gap && Array.isArray(part) ? ' | ' : '');
      });
    }
    const part = node.safeParse(value).data;
    if (!part) return;
    const offset = text.length;
    const file = fileOf(part);
    if (file) embedded.push(file);
    if (typeof part.label === 'string' && part.label) text += `${part.label} `;
    if (part.has_checkbox) text += part.is_checked ? '[x] ' : '[ ] ';
    add(part.text ?? part.summary ?? part.expression ?? part.alternative_text, depth + 1);
    const type = ENTITY_TYPES[String(part.type)];
    if (type) {
      entities.push({
        type,
        offset,
        length: text.length - offset,
        ...(typeof part.url === 'string' && { url: part.url }),
        ...(type === 'text_mention' && { user: part.user }),
      });
    }
    for (const inside of [part.blocks ?? part.items ?? part.cells, part.caption]) {
      if (inside === undefined) continue;
      if (part.summary !== undefined || inside === part.caption) separate('\n');
      add(inside, depth + 1, inside === part.caption ? '' : '\n');
    }
  };
  add(fields.rich_message, 0);
  return { ...fields, text, entities, embedded: embedded.length > 0 ? embedded : undefined };
}

/** A block has its file under the name of its type. A photo is a list of sizes, with the largest last. */
function fileOf(block: Record<string, unknown>): Embedded | undefined {
  const name = String(block.type);
  const file = node.safeParse([block[name]].flat().at(-1)).data;
  return file && embeddedSchema.safeParse({ ...file, type: name === 'voice_note' ? 'voice' : name }).data;
}
