import type * as Api from '@grammyjs/types';
import { z } from 'zod';
import { embeddedSchema, fileSchema } from './file-schema.js';
import { SIGNS } from '../community/scams/false-helpers.js';
import { withRichText } from './rich-message.js';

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

export const userSchema = fieldsOf<Api.User>()({
  id: z.number(),
  is_bot: z.boolean().optional(),
  first_name: z.string().optional(),
  last_name: z.string().optional(),
  username: z.string().optional(),
  language_code: z.string().optional(),
});
const chat = fieldsOf<Api.Chat>()({
  id: z.number(),
  type: z.string(),
  title: z.string().optional(),
  username: z.string().optional(),
  is_direct_messages: z.boolean().optional(),
});
const entity = fieldsOf<Api.MessageEntity>()({
  type: z.string(),
  offset: z.number(),
  length: z.number(),
  url: z.string().optional(),
  language: z.string().optional(),
  user: userSchema.optional(),
});
const file = { file_id: z.string(), file_unique_id: z.string().optional(), file_size: z.number().optional() };
const recording = fieldsOf<Api.Voice>()({
  ...file,
  duration: z.number().optional(),
  mime_type: z.string().optional(),
});
const memberStatus = z.object({ status: z.string(), is_member: z.boolean().optional() });
const present = z.unknown().transform(Boolean).optional();

const bareMessage = fieldsOf<Api.Message>()({
  message_id: z.number(),
  chat,
  date: z.number().optional(),
  edit_date: z.number().optional(),
  from: userSchema.optional(),
  sender_chat: chat.optional(),
  message_thread_id: z.number().optional(),
  is_topic_message: z.boolean().optional(),
  is_automatic_forward: z.boolean().optional(),
  forward_origin: z
    .object({
      type: z.string(),
      date: z.number().optional(),
      chat: chat.optional(),
      message_id: z.number().optional(),
    })
    .optional(),
  text: z.string().optional(),
  caption: z.string().optional(),
  entities: z.array(entity).optional(),
  caption_entities: z.array(entity).optional(),
  document: fieldsOf<Api.Document>()({
    ...file,
    file_name: z.string().optional(),
    mime_type: z.string().optional(),
  }).optional(),
  new_chat_members: z.array(userSchema.pick({ id: true })).optional(),
  migrate_to_chat_id: z.number().optional(),
  migrate_from_chat_id: z.number().optional(),
  forum_topic_created: present,
  media_group_id: z.string().optional(),
  direct_messages_topic: fieldsOf<Api.DirectMessagesTopic>()({ topic_id: z.number() }).optional(),
  quote: fieldsOf<Api.TextQuote>()({ text: z.string(), entities: z.array(entity).optional() }).optional(),
  // An update that an earlier release stored has `true` in these three.
  voice: recording.optional().catch(undefined),
  audio: recording.optional().catch(undefined),
  photo: z
    .array(fieldsOf<Api.PhotoSize>()({ ...file, width: z.number().optional() }))
    .optional()
    .catch(undefined),
  video: z.union([fieldsOf<Api.Video>()(file), present]).optional(),
  video_note: present,
  sticker: present,
});
/** Set by `withRichText`: the files that a rich message holds. */
const embedded = z.array(embeddedSchema).optional();
const message = z.preprocess(
  withRichText,
  fieldsOf<Api.Message>()({
    ...bareMessage.shape,
    reply_to_message: z.preprocess(withRichText, bareMessage.extend({ embedded })).optional(),
  }).extend({
    embedded,
    /** Set by askonce on arrival: it goes on with a question to the bot that its sender has just begun. */
    continues: z.boolean().optional(),
    /** Set by askonce on arrival: in a group, the asker goes on from the bot's answer, or from its question to them. */
    followsUp: z.enum(['answer', 'question']).optional(),
    /** Set by askonce on arrival: its sender's last messages to the group, which it points at. */
    above: z.object({ text: z.string(), files: z.array(fileSchema) }).optional(),
    /** Set by askonce on arrival: the id of the ticket that it belongs to. */
    ticket: z.string().optional(),
    /** Set by askonce on arrival: the id of the ticket that it was written to, if that was open then. */
    openTicket: z.string().optional(),
    /** Set by askonce on arrival: a seed phrase or a private key in it has been masked. */
    heldSecret: z.boolean().optional(),
    /** Set by askonce on arrival: it may be a false helper's reply to the asker's message `question`. */
    suspect: z
      .object({ sign: z.enum(SIGNS), asker: z.number(), question: z.number(), language: z.string() })
      .optional(),
  }),
);

/** The fields that the bot reads. The rest of an update is dropped here, and so is never stored. */
export const updateSchema = fieldsOf<Api.Update>()({
  update_id: z.int(),
  // A part of a shape that we do not know is no reason to refuse the update, which Telegram would then resend.
  message: message.optional().catch(undefined),
  edited_message: message.optional().catch(undefined),
  channel_post: message.optional().catch(undefined),
  edited_channel_post: message.optional().catch(undefined),
  my_chat_member: fieldsOf<Api.ChatMemberUpdated>()({
    chat,
    from: userSchema,
    old_chat_member: memberStatus,
    new_chat_member: memberStatus,
  })
    .optional()
    .catch(undefined),
  callback_query: fieldsOf<Api.CallbackQuery>()({
    id: z.string(),
    from: userSchema,
    data: z.string().optional(),
    message: bareMessage.optional(),
  })
    .optional()
    .catch(undefined),
});

export const UPDATE_KINDS = [
  'message',
  'edited_message',
  'channel_post',
  'edited_channel_post',
  'callback_query',
  'my_chat_member',
] as const satisfies (keyof Api.Update)[];

export const meSchema = fieldsOf<Api.UserFromGetMe>()({
  id: z.number(),
  first_name: z.string().optional(),
  username: z.string(),
  can_read_all_group_messages: z.boolean().optional(),
}).extend({
  /** Since Bot API 10.5, which the types do not have yet. */
  active_usernames: z.array(z.string()).optional().catch(undefined),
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
  /** In a channel's direct messages, the topic of one reader. */
  directTopic: z.number().optional(),
});

/** Where a message goes. */
export type Place = z.infer<typeof placeSchema>;

/** Ordinary reply threads carry a thread id too, which Telegram refuses to be sent back. */
export const replyPlace = (to: Message): Place => ({
  chat: to.chat.id,
  topic: to.is_topic_message && !to.chat.is_direct_messages ? to.message_thread_id : undefined,
  directTopic: to.direct_messages_topic?.topic_id,
  replyTo: to.message_id,
});

/** `name` has no `@`. */
export const isOurUsername = (name: string, { username, active_usernames = [] }: Me): boolean =>
  [username, ...active_usernames].some((own) => own.toLowerCase() === name.toLowerCase());

/** Where one person talks to the bot alone. */
export const isPrivate = ({ chat }: Message): boolean =>
  chat.type === 'private' || chat.is_direct_messages === true;

export const textOf = (of: Message): string => of.text ?? of.caption ?? '';
export const entitiesOf = (of: Message): Entity[] => of.entities ?? of.caption_entities ?? [];

/** Anonymous admins and channels all share a few placeholder users, so their chat stands for them. */
export const senderOf = (of: Message): number => of.sender_chat?.id ?? of.from?.id ?? of.chat.id;

/** A message that replies to nothing still points at its topic's first message, or at the channel post above it. */
export function repliedTo({
  reply_to_message: replied,
  is_topic_message,
  message_thread_id,
}: Message): Message | undefined {
  return replied?.forum_topic_created ||
    replied?.is_automatic_forward ||
    (is_topic_message && replied?.message_id === message_thread_id)
    ? undefined
    : replied;
}

/** Whether someone with this member status is in the chat. */
export const isInChat = ({ status, is_member }: z.infer<typeof memberStatus>): boolean =>
  status === 'restricted' ? is_member === true : ['creator', 'administrator', 'member'].includes(status);
