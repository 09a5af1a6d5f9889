import { z } from 'zod';
import type { Corpus } from '../../knowledge/corpus.js';
import { defineKind, RECORD } from '../../state/kind.js';
import { Records } from '../../state/records.js';

const optionsSchema = z.object({
  /** The chats to read from a whole account's Telegram export. */
  chats: z.array(z.string()).optional(),
  /** A site that was added from Telegram. No crawl of it may reach a private address. */
  publicOnly: z.boolean().optional(),
  /** The site's address had a secret, which is not stored. Without it the site may show a sign-in page. */
  needsSecret: z.boolean().optional(),
  /** Where a folder's pages are published, in place of DOCS_BASE_URL. */
  baseUrl: z.string().optional(),
  /** The id of the Telegram channel whose posts it holds. */
  channel: z.number().optional(),
});

export type SourceOptions = z.infer<typeof optionsSchema>;

const OPTIONS = defineKind({
  ...RECORD,
  name: "Each source's options, with the addresses of sites that were added in Telegram.",
  key: 'source-options',
  schema: optionsSchema,
  retention: 'forever',
  backup: 'records',
});

/** What the operator chose for a source, by its name. Every later sync, on any replica, goes by it. */
export const sourceOptions = ({ db }: Corpus): Records<SourceOptions> => new Records(db, OPTIONS);
