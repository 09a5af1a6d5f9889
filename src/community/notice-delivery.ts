import { KeyedQueue } from '../platform/concurrency/keyed-queue.js';
import { messageOf } from '../platform/errors.js';
import type { Log } from '../platform/log.js';
import { repeat, SECOND, type Repeating } from '../platform/time.js';
import type { Notice } from '../state/notices.js';
import { WeeklyDigest, type DigestServices } from './inbox/digest.js';
import { audienceOf, type AudienceServices, type NoticeAudience } from './notice-audience.js';

/** Tells whether anyone was reached. */
export type DeliverNotice = (notice: Notice, audience: NoticeAudience) => Promise<boolean>;

interface DeliveryServices extends DigestServices, AudienceServices {
  log: Log;
}

/** Hands a door this process's notices at once, and other processes' within a second. `stop` sends what is left. */
export function startDelivery(services: DeliveryServices, send: DeliverNotice): Repeating {
  const { notices, review, incidents, log } = services;
  const digest = new WeeklyDigest(services);
  const logFailure = (error: unknown) => log.warn(`Cannot tell the admins yet: ${messageOf(error)}`);
  const queue = new KeyedQueue<'notices'>();
  let stopped: Promise<void> | undefined;
  const sendOne = (notice: Notice) => send(notice, audienceOf(services, notice));
  const deliver = () => queue.run('notices', () => notices.deliver(sendOne)).catch(logFailure);
  const wake = () => void deliver();
  const timers = [deliver, () => review.check(), () => digest.check(), () => incidents.remind()].map((work) =>
    repeat(SECOND, work, logFailure),
  );
  notices.on('raised', wake);
  wake();
  const stop = async () => {
    notices.off('raised', wake);
    await Promise.all(timers.map((timer) => timer.stop()));
    await deliver();
  };
  return { stop: () => (stopped ??= stop()) };
}
