import { z } from 'zod';
import { DAY } from '../../../platform/time.js';
import { defineKind, NOTE, type NoteKind } from '../../../state/kind.js';
import type { ButtonName } from '../../button-data.js';
import type { Button } from '../../sending/sender.js';
import type { TextName } from '../../texts.js';
import { placeSchema, type Place } from '../../update.js';
import type { BotServices } from '../services.js';

export interface Panel {
  text: string;
  buttons: Button[][];
}

/** What the buttons that choose an audience are about. */
export interface Held<Subject> {
  subject: Subject;
  /** Until then, nothing of it is served. */
  isPlaced: boolean;
  /** The group's message that the choice began under, when it goes on in private. */
  begunAt?: { place: Place; message: number } | undefined;
}

/** Something that an admin adds, and that belongs to a space or to all: an answer, a file or a source. */
export interface Placeable<Subject> {
  button: ButtonName;
  kind: NoteKind<Held<Subject>>;
  /** The toast that is shown first, where `place` may take longer than a press can wait. */
  working?: TextName;
  nameOf(subject: Subject): string;
  /** Adds it for these spaces, or moves it there. A string is the text that says why not, and so is a UsageError. */
  place(bot: BotServices, subject: Subject, spaces: readonly string[], by: number): Promise<Subject | string>;
  /** The confirmation of what was placed. Undefined when it has been removed since. */
  describe(bot: BotServices, subject: Subject): Promise<(Panel & { spaces: readonly string[] }) | undefined>;
}

export const heldKind = <Subject>(key: string, subject: z.ZodType<Subject>): NoteKind<Held<Subject>> =>
  defineKind({
    ...NOTE,
    name: 'An answer, a file or a source that an admin added, for the buttons that say who sees it.',
    key,
    schema: z.object({
      subject,
      isPlaced: z.boolean(),
      begunAt: z.object({ place: placeSchema, message: z.number() }).optional(),
    }),
    scope: 'bot',
    retention: 7 * DAY,
  });
