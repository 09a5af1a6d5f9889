import type { z } from 'zod';
import type { Settings } from '../platform/settings.js';
import { DAY } from '../platform/time.js';
import type { Restriction } from '../storage/formats.js';
import type { CounterLayout, LogLayout } from './layouts.js';

/** How long a value is kept after it was last written: in milliseconds, or as a setting says. */
export type Lifetime = number | { setting: string; ms: (settings: Settings) => number };

export const RETENTION_DAYS: Lifetime = { setting: 'RETENTION_DAYS', ms: (set) => set.retentionDays * DAY };

interface Declared<Value> {
  /** What it holds and whose ids stand with it, in words for docs/storage.md. Kinds of one name share a row there. */
  name: string;
  /** A released value must always parse, so a new field is optional. */
  schema: z.ZodType<Value>;
  /** What it is stored under, in the files, in Redis and in a backup. A released one never changes. */
  key: string;
}

/**
 * Who sees a value in Redis. With `bot`, its key gets the bot's prefix. With `ids` it gets none, because each id names
 * its bot or concerns them all. With `knowledge`, only the replicas that share a knowledge base see it.
 */
export type Reach = 'bot' | 'ids' | 'knowledge';

/** What an operator or a member decided. It lies in knowledge.db, and is replicated with it. */
export interface RecordKind<Value> extends Declared<Value> {
  shape: 'record';
  scope: 'knowledge';
  sharing: 'replicated';
  retention: Lifetime | 'forever';
  /** The export's field. Released importers refuse a kind in `records` that they do not know, and ignore the other. */
  backup: 'records' | 'optionalRecords' | false;
  /** What a release must enforce to be given such a record: the same for the whole kind, or as each value says. */
  restricts: Restriction | ((value: unknown) => Restriction);
}

/** What expires by itself. */
export interface NoteKind<Value> extends Declared<Value> {
  shape: 'note';
  scope: Reach;
  /** `on-read` asks Redis at each read, and `announced` when another process tells of a change. */
  sharing: 'on-read' | 'announced' | 'none';
  retention: Lifetime;
  backup: false;
}

/** Sums over replicas. Its schema is that of a report in Redis. */
export interface CounterKind<Value> extends Declared<Value> {
  shape: 'counter';
  layout: CounterLayout<Value>;
  scope: 'bot' | 'ids';
  sharing: 'on-read' | 'announced';
  retention: Lifetime;
  /** Its field in the export's `activity`. */
  backup: string | false;
}

/** A bounded list in time order, whose entries never change. */
export interface LogKind<Value> extends Declared<Value> {
  shape: 'log';
  layout: LogLayout<Value>;
  scope: 'bot';
  sharing: 'on-read';
  retention: Lifetime;
  /** Its field in the export's `activity`. */
  backup: string | false;
}

export type Kind<Value = unknown> = RecordKind<Value> | NoteKind<Value> | CounterKind<Value> | LogKind<Value>;
export type Shape = Kind['shape'];

/** A record that has a `space` or `spaces` is for those alone, and a release that ignores the field would share it. */
function bySpaceFields(value: unknown): Restriction {
  const { space, spaces } = Object(value) as { space?: { length?: number }; spaces?: { length?: number } };
  return space?.length || spaces?.length ? 'spaces' : 'nothing';
}

/** What every record, and every plain note, declares alike. Spread one into the declaration. */
export const RECORD = {
  shape: 'record',
  scope: 'knowledge',
  sharing: 'replicated',
  restricts: bySpaceFields,
} as const;
export const NOTE = { shape: 'note', sharing: 'on-read', backup: false } as const;

const declared = new Map<string, Kind>();

/**
 * Declares a kind of stored data. Call it at the top of the file that uses the data. Export, import, retention and the
 * table in docs/storage.md follow from it.
 */
export function defineKind<Value, Its extends Shape>(
  kind: Kind<Value> & { shape: Its },
): Extract<Kind<Value>, { shape: Its }> {
  const id = `${kind.shape} ${kind.key}`;
  if (declared.has(id)) throw new Error(`Two kinds are stored as the ${id}.`);
  declared.set(id, kind);
  return kind as Extract<Kind<Value>, { shape: Its }>;
}

/** The kinds of this shape that the loaded files declare, in the order of their keys. */
export function kindsOf<Its extends Shape>(shape: Its): Extract<Kind, { shape: Its }>[] {
  return [...declared.values()]
    .filter((kind): kind is Extract<Kind, { shape: Its }> => kind.shape === shape)
    .sort((a, b) => (a.key < b.key ? -1 : 1));
}

/** What a record restricts, by its kind's declaration. */
export function restrictionIn(kind: string, value: unknown): Restriction {
  const { restricts } = (declared.get(`record ${kind}`) as RecordKind<unknown> | undefined) ?? RECORD;
  return typeof restricts === 'string' ? restricts : restricts(value);
}

/** The kinds whose every record says who may see what. */
export const restrictingKinds = (): string[] =>
  kindsOf('record').flatMap(({ key, restricts }) =>
    typeof restricts === 'string' && restricts !== 'nothing' ? key : [],
  );

export const msOf = (lifetime: Lifetime, settings: Settings): number =>
  typeof lifetime === 'number' ? lifetime : lifetime.ms(settings);
