/** A chat's id as exports and links have it, without the -100 that the Bot API puts before it. */
export const bareId = (chat: string | number): string => String(chat).replace(/^-(?:100(?=\d))?/, '');

/** Without a username, the link opens for the chat's members only. */
export const messageLink = (chat: string | number, message: number, username?: string): string =>
  `https://t.me/${username ?? `c/${bareId(chat)}`}/${message}`;
