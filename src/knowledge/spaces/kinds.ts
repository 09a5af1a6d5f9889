import { z } from 'zod';
import { defineKind, RECORD } from '../../state/kind.js';

const spaceSchema = z.object({
  /** Who the space is for. Models read it after BOT_ABOUT. */
  about: z.string().optional(),
  /** The version of the documents that its members use. */
  version: z.string().optional(),
});

export type Space = z.infer<typeof spaceSchema>;

const SETUP = {
  ...RECORD,
  name: 'The spaces, and which sources are in each.',
  retention: 'forever',
  backup: 'records',
  restricts: 'spaces',
} as const;

export const SPACES = defineKind({ ...SETUP, key: 'space', schema: spaceSchema });

/** By the source's name. It outlasts the source, so that one which is ingested again does not come back shared. */
export const PLACEMENTS = defineKind({
  ...SETUP,
  key: 'source-spaces',
  schema: z.object({
    spaces: z.array(z.string()),
    /** When it was last taken out of someone's sight. */
    narrowedAt: z.number().optional(),
  }),
});
