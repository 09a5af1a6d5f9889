import { z } from 'zod';

export const fileSchema = z.object({
  id: z.string(),
  kind: z.enum(['picture', 'voice', 'text']),
  mimeType: z.string(),
  name: z.string().optional(),
  size: z.number().optional(),
  seconds: z.number().optional(),
  /** The id of the message that holds it. */
  message: z.number().optional(),
});

/** A picture, voice note or text file that is still with Telegram. */
export type QuestionFile = z.infer<typeof fileSchema>;
