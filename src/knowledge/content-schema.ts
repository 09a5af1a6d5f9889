import { z } from 'zod';
import type { Content } from './passage.js';

const chunk = z.object({
  heading: z.string(),
  text: z.string(),
  page: z.number().optional(),
  url: z.string().optional(),
  postedAt: z.string().optional(),
});

/** For a document that comes from another install. */
export const contentSchema = z.object({
  title: z.string(),
  url: z.string().optional(),
  chunks: z.array(chunk),
}) satisfies z.ZodType<Content>;
