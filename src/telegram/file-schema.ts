import { z } from 'zod';

/** A file inside a rich message, with the fields that the Bot API gives it. */
export const embeddedSchema = z.object({
  type: z.enum(['photo', 'video', 'animation', 'audio', 'voice', 'document']),
  file_id: z.string(),
  file_unique_id: z.string().optional(),
  file_size: z.number().optional(),
  file_name: z.string().optional(),
  mime_type: z.string().optional(),
  duration: z.number().optional(),
});
export type Embedded = z.infer<typeof embeddedSchema>;

export const fileSchema = z.object({
  id: z.string(),
  /** It stays the same for one file, which `id` need not. */
  unique: z.string().optional(),
  kind: z.enum(['picture', 'voice', 'text']),
  mimeType: z.string(),
  name: z.string().optional(),
  size: z.number().optional(),
  seconds: z.number().optional(),
  /** The id of the message that holds it. */
  message: z.number().optional(),
  /** Where that is a rich message, which cannot be copied without its words. */
  embedded: embeddedSchema.optional(),
});

/** A picture, voice note or text file that is still with Telegram. */
export type QuestionFile = z.infer<typeof fileSchema>;
