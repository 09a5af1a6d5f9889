import type * as Api from '@grammyjs/types';
import { z } from 'zod';

/** The field of that name in whichever members of a union have it. */
type Field<T, Name> = T extends unknown ? (Name extends keyof T ? NonNullable<T[Name]> : never) : never;

/** A schema for some fields of a Bot API type. A field that the API lacks, or has in another type, does not compile. */
const fieldsOf =
  <T>() =>
  <Shape extends z.ZodRawShape>(
    shape: Shape & {
      [Name in keyof Shape]: [Field<T, Name>] extends [never]
        ? never
        : Field<T, Name> extends z.input<Shape[Name]>
          ? unknown
          : never;
    },
  ) =>
    z.object<Shape>(shape);

const user = fieldsOf<Api.User>()({
  id: z.number(),
  is_bot: z.boolean().optional(),
  first_name: z.string().optional(),
  username: z.string().optional(),
});
const chat = fieldsOf<Api.Chat>()({ id: z.number(), type: z.string(), title: z.string().optional() });
const entity = fieldsOf<Api.MessageEntity>()({
  type: z.string(),
  offset: z.number(),
  length: z.number(),
  url: z.string().optional(),
  language: z.string().optional(),
  user: user.optional(),
});
const present = z.unknown().transform(Boolean).optional();

const bareMessage = fieldsOf<Api.Message>()({
  message_id: z.number(),
  chat,
  date: z.number().optional(),
  edit_date: z.number().optional(),
  from: user.optional(),
  sender_chat: chat.optional(),
  message_thread_id: z.number().optional(),
  is_topic_message: z.boolean().optional(),
  is_automatic_forward: z.boolean().optional(),
  forward_origin: z.object({ type: z.string() }).optional(),
  text: z.string().optional(),
  caption: z.string().optional(),
  entities: z.array(entity).optional(),
  caption_entities: z.array(entity).optional(),
  document: fieldsOf<Api.Document>()({
    file_id: z.string(),
    file_name: z.string().optional(),
    file_size: z.number().optional(),
  }).optional(),
  migrate_to_chat_id: z.number().optional(),
  migrate_from_chat_id: z.number().optional(),
  forum_topic_created: present,
  voice: present,
  photo: present,
  video: present,
  video_note: present,
  audio: present,
  sticker: present,
});
const message = fieldsOf<Api.Message>()({ ...bareMessage.shape, reply_to_message: bareMessage.optional() });

/** The fields that the bot reads. The rest of an update is dropped here, and so is never stored. */
export const updateSchema = fieldsOf<Api.Update>()({
  update_id: z.int(),
  // A part of a shape that we do not know is no reason to refuse the update, which Telegram would then resend.
  message: message.optional().catch(undefined),
  edited_message: message.optional().catch(undefined),
  callback_query: fieldsOf<Api.CallbackQuery>()({
    id: z.string(),
    from: user,
    data: z.string().optional(),
    message: bareMessage.optional(),
  })
    .optional()
    .catch(undefined),
});

export const UPDATE_KINDS = [
  'message',
  'edited_message',
  'callback_query',
] as const satisfies (keyof Api.Update)[];

export const meSchema = fieldsOf<Api.UserFromGetMe>()({
  id: z.number(),
  username: z.string(),
  can_read_all_group_messages: z.boolean().optional(),
});

export type Update = z.infer<typeof updateSchema>;
export type Message = z.infer<typeof message>;
export type Entity = z.infer<typeof entity>;
export type Press = NonNullable<Update['callback_query']>;
export type Me = z.infer<typeof meSchema>;

export const placeSchema = z.object({
  chat: z.number(),
  topic: z.number().optional(),
  replyTo: z.number().optional(),
});

/** Where a message goes. */
export type Place = z.infer<typeof placeSchema>;

/** Ordinary reply threads carry a thread id too, which Telegram refuses to be sent back. */
export const replyPlace = (to: Message): Place => ({
  chat: to.chat.id,
  topic: to.is_topic_message ? to.message_thread_id : undefined,
  replyTo: to.message_id,
});

export const textOf = (of: Message): string => of.text ?? of.caption ?? '';
export const entitiesOf = (of: Message): Entity[] => of.entities ?? of.caption_entities ?? [];

/** Anonymous admins and channels all share a few placeholder users, so their chat stands for them. */
export const senderOf = (of: Message): number => of.sender_chat?.id ?? of.from?.id ?? of.chat.id;

/** In a topic, a message that replies to nothing still points at the topic's first message. */
export function repliedTo({
  reply_to_message: replied,
  is_topic_message,
  message_thread_id,
}: Message): Message | undefined {
  return replied?.forum_topic_created || (is_topic_message && replied?.message_id === message_thread_id)
    ? undefined
    : replied;
}
