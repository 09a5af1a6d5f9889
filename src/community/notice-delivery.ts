import { messageOf } from '../platform/errors.js';
import type { Log } from '../platform/log.js';
import { repeat, SECOND, type Repeating } from '../platform/time.js';
import type { Notices, SendNotice } from '../storage/notices.js';
import type { CuratedReview } from './review.js';

interface DeliveryServices {
  notices: Notices;
  review: CuratedReview;
  log: Log;
}

/** Hands a door this process's notices at once, and other processes' within a second. `stop` sends what is left. */
export function startDelivery({ notices, review, log }: DeliveryServices, send: SendNotice): Repeating {
  const complain = (error: unknown) => log.warn(`Cannot tell the admins yet: ${messageOf(error)}`);
  let queue = Promise.resolve();
  let stopped: Promise<void> | undefined;
  const deliver = () => (queue = queue.then(() => notices.deliver(send)).catch(complain));
  const wake = () => void deliver();
  const timers = [repeat(SECOND, deliver, complain), repeat(SECOND, () => review.check(), complain)];
  notices.on('raised', wake);
  wake();
  const stop = async () => {
    notices.off('raised', wake);
    await Promise.all(timers.map((timer) => timer.stop()));
    await deliver();
  };
  return { stop: () => (stopped ??= stop()) };
}
