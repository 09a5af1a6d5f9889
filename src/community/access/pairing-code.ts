import { createHmac, timingSafeEqual } from 'node:crypto';
import { HOUR } from '../../platform/time.js';

export const LINK_LIFE_MS = HOUR;

const sign = (token: string, issued: string) =>
  createHmac('sha256', token).update(`pairing:${issued}`).digest('hex').slice(0, 32);

/**
 * The code of a link that makes the first admin. It is signed with the bot's token and stored nowhere, so one that is
 * made on a laptop works on the host that the bot is then deployed to.
 */
export function pairingCode(token: string, now = Date.now()): string {
  const issued = now.toString(36);
  return `pair-${issued}-${sign(token, issued)}`;
}

/** When the code was made, or undefined unless it was made with this token. */
export function issuedAt(token: string, code: string): number | undefined {
  const [, issued, signature] = /^pair-([a-z0-9]{1,11})-([a-f0-9]{32})$/.exec(code) ?? [];
  return issued && signature && timingSafeEqual(Buffer.from(signature), Buffer.from(sign(token, issued)))
    ? parseInt(issued, 36)
    : undefined;
}

/** Opening it sends `/start CODE` to the bot. */
export const startLink = (bot: string, code: string): string => `https://t.me/${bot}?start=${code}`;
