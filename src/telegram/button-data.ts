import { sha256 } from '../platform/hash.js';
import type { Button } from './sending/sender.js';
import type { Press } from './update.js';

/**
 * To add a button, name it here, and the compiler asks for its handler in handlers/buttons.ts. Sent messages keep their
 * buttons, so a released name and the order of its values never change.
 */
export type ButtonName =
  | 'up'
  | 'down'
  | 'human'
  | 'choice'
  | 'keep'
  | 'undo'
  | 'close'
  | 'ticket'
  | 'confirm'
  | 'forget'
  | 'expiry'
  | 'teach-for'
  | 'upload-for'
  | 'source-for'
  | 'trust'
  | 'gap-answer'
  | 'gap-dismiss'
  | 'incident-renew'
  | 'incident-end'
  | 'source-add'
  | 'source-cancel'
  | 'product'
  | 'space'
  | 'access';

const PREFIX = 'askonce:';

/** No value may hold a colon, and Telegram takes 64 bytes of data in all. */
export const button = (text: string, name: ButtonName, id: string, ...more: number[]): Button => ({
  text,
  callback_data: PREFIX + [name, id, ...more].join(':'),
});

/** Stands for a name in a button's data, in at most 13 digits. */
export const tokenOf = (name: string): number => parseInt(sha256(name).slice(0, 10), 16);

/** Undefined for another program's button. The data comes from the client, so it may say anything. */
export function buttonOf({ data }: Press): { name: string; id: string; more: string[] } | undefined {
  if (!data?.startsWith(PREFIX)) return undefined;
  const [name = '', id = '', ...more] = data.slice(PREFIX.length).split(':');
  return { name, id, more };
}
