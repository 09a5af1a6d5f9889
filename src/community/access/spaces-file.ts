import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { z } from 'zod';
import { isRemote, nameOf } from '../../ingest/sources/name.js';
import { spaceName } from '../../knowledge/spaces/names.js';
import { DECIMALS_AS_TEXT, type Config } from '../../platform/config.js';

export const SPACES_FILE = 'spaces.yaml';

/** A group, or one topic of it. */
export interface ChatPlace {
  chat: number;
  topic?: number | undefined;
}

const placeSchema = z
  .union([z.number(), z.string()])
  .transform((given) => String(given).trim())
  .pipe(
    z
      .string()
      .regex(/^-\d{1,16}(?:[:/][1-9]\d{0,9})?$/, "Give a group's id, such as -1001234567890, or id:topic."),
  )
  .transform((text): ChatPlace => {
    const [chat, topic] = text.split(/[:/]/).map(Number);
    return { chat: chat!, topic };
  });

/** One entry may stand without the list around it. */
const listOf = <Item>(item: z.ZodType<Item>) => z.preprocess((given) => [given ?? []].flat(), z.array(item));
const optionalText = z.preprocess(
  (given) => (typeof given === 'number' ? String(given) : (given ?? undefined)),
  z.string().trim().optional(),
);

const entrySchema = z.strictObject({
  about: optionalText,
  version: optionalText,
  sources: listOf(z.string().trim().min(1)),
  chats: listOf(placeSchema),
  support_chat: placeSchema.nullish(),
});

export interface FileSpace extends Omit<z.infer<typeof entrySchema>, 'support_chat'> {
  /** The sources as the file writes them, which may be with credentials. `sources` has their names. */
  locations: string[];
  supportChat: ChatPlace | undefined;
}

/** By name, in the file's order. */
export type SpacesFile = ReadonlyMap<string, FileSpace>;

/** Throws UsageError for a mistake in the file, since going on without it would share what it keeps private. */
export function readSpacesFile(config: Config, configDir = '.'): SpacesFile {
  // A path is read as in DOCS_PATH, unless it exists only beside the file.
  const located = (source: string) =>
    isRemote(source) || existsSync(source) || !existsSync(resolve(configDir, source))
      ? source
      : resolve(configDir, source);
  const schema = z
    .preprocess(
      withoutHeading,
      z.record(
        z.string(),
        z.preprocess((entry) => entry ?? {}, entrySchema),
      ),
    )
    .transform((entries) => {
      const spaces = new Map<string, FileSpace>();
      for (const [typed, { support_chat, sources, ...rest }] of Object.entries(entries)) {
        const [name, locations] = [spaceName(typed), sources.map(located)];
        if (spaces.has(name)) throw new Error(`It names the space "${name}" twice.`);
        spaces.set(name, {
          ...rest,
          locations,
          sources: locations.map(nameOf),
          supportChat: support_chat ?? undefined,
        });
      }
      return spaces;
    });
  const read = (name: string) => config.layer('own', name, schema, DECIMALS_AS_TEXT);
  return read(SPACES_FILE) ?? read('spaces.yml') ?? new Map();
}

/** The spaces may stand under a line `spaces:`, as the servers of mcp.yaml do under theirs. */
function withoutHeading(file: unknown): unknown {
  return (
    z
      .strictObject({ spaces: z.record(z.string(), z.unknown()).nullable() })
      .transform(({ spaces }) => spaces ?? {})
      .safeParse(file).data ?? file
  );
}
