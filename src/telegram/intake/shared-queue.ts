import { messageOf } from '../../platform/errors.js';
import { repeat, SECOND, sleep, type Repeating } from '../../platform/time.js';
import { Redis } from '../../storage/redis/connection.js';
import { intentIn } from '../handlers/index.js';
import { queueKeyOf } from '../handlers/intent.js';
import type { BotServices } from '../handlers/services.js';
import type { Update } from '../update.js';
import type { Inbox } from '../../state/inbox.js';
import { ABANDONED_AFTER_MS, isEarlier, UpdateStream, type Delivery } from './stream.js';
import type { Worker } from './worker.js';

/**
 * An update that does not reach the stream exists only on this replica, so the queue waits longer for Redis than the
 * cache does.
 */
const MIN_TIMEOUT_MS = 2 * SECOND;
/** After this long without a stream that can be read, a replica answers what it handed over, at the risk of a second answer. */
const TAKE_BACK_AFTER_MS = 15 * SECOND;
/** The stream costs no replica any memory, so it may hold more than one replica's queue. */
const STREAM_FACTOR = 10;
const CHECKED_PER_TURN = 200;
const MAX_UNREPORTED = 10_000;

/**
 * Shares webhook updates between replicas. The replica that received an update keeps it in its inbox until the
 * stream shows it done, so it survives the loss of either that replica or Redis.
 */
export class SharedQueue {
  readonly #bot: BotServices;
  readonly #inbox: Inbox<Update>;
  readonly #worker: Worker;
  readonly #redis: Redis;
  readonly #stream: UpdateStream;
  readonly #handedOver = new Map<number, Update>();
  readonly #held = new Map<string, Promise<unknown>>();
  /** The last entry of each conversation that is held here. */
  readonly #lastHeld = new Map<string, Delivery>();
  /** Finished here, and Redis does not know yet. */
  readonly #unreported = new Set<Delivery>();
  readonly #loops: Repeating[];
  #lastWorking = performance.now();
  #lastDown = -Infinity;
  #refused = false;
  #taking = true;
  /** How many of those handed over were checked and found unfinished, since the checks last began with the first. */
  #checked = 0;

  static async open(bot: BotServices, inbox: Inbox<Update>, worker: Worker): Promise<SharedQueue> {
    const { settings } = bot.assistant;
    return new SharedQueue(
      bot,
      inbox,
      worker,
      await Redis.open(settings, undefined, Math.max(MIN_TIMEOUT_MS, settings.redisTimeoutMs)),
    );
  }

  private constructor(bot: BotServices, inbox: Inbox<Update>, worker: Worker, redis: Redis) {
    this.#redis = redis;
    this.#bot = bot;
    this.#inbox = inbox;
    this.#worker = worker;
    this.#stream = new UpdateStream(redis, bot.me.id);
    bot.assistant.health.warnWhile(
      'updateQueue',
      () => redis.refusal && `Redis refuses commands: ${redis.refusal}`,
    );
    // What Redis has lost must be put back in its order.
    redis.on('up', () => (this.#checked = 0));
    const complain = (error: unknown) =>
      bot.assistant.log.error(`The shared queue failed: ${messageOf(error)}`);
    this.#loops = [
      repeat(50, () => this.#take(), complain),
      repeat(SECOND, () => this.#maintain(), complain),
    ];
  }

  /** Takes a stored update. When this resolves it is in the stream, or is being handled here. */
  async pass(update: Update): Promise<void> {
    const queueKey = this.#queueKeyOf(update);
    const limit = STREAM_FACTOR * this.#bot.assistant.settings.maxQueuedQuestions;
    const status = this.#stream.readable ? await this.#stream.add(update, queueKey, limit) : undefined;
    if (status === 'queued') return void this.#handedOver.set(update.update_id, update);
    this.#handedOver.delete(update.update_id);
    if (status === 'done') await this.#inbox.finish(update.update_id);
    else this.#hold(`own:${update.update_id}`, this.#run({ entry: '', queueKey, update }, status === 'full'));
  }

  /** Takes no more, and finishes what it holds. The rest of the stream is for the other replicas. */
  async drain(): Promise<void> {
    this.#taking = false;
    while (this.#held.size > 0) await Promise.all(this.#held.values());
  }

  async close(): Promise<void> {
    await Promise.all(this.#loops.map((loop) => loop.stop()));
    await this.#report();
    await this.#redis.close();
  }

  #queueKeyOf(update: Update): string {
    const intent = intentIn(this.#bot, update);
    return intent ? queueKeyOf(intent) : '';
  }

  #room(): number {
    const { assistant, waits } = this.#bot;
    const { maxConcurrentAnswers, maxQueuedQuestions } = assistant.settings;
    // Those that only wait take no room, or one busy chat would hold up all others. They stay in the stream meanwhile.
    const atWork = Math.max(0, this.#held.size - waits.count - assistant.waitingForMemory);
    return this.#taking ? Math.min(maxConcurrentAnswers, maxQueuedQuestions) - atWork : 0;
  }

  async #take(): Promise<void> {
    await this.#report();
    // A few at a time, so that a burst spreads over the replicas.
    if (this.#room() > 0) {
      for (const delivery of await this.#stream.takeNew(Math.min(this.#room(), 16))) this.#accept(delivery);
    }
  }

  async #maintain(): Promise<void> {
    if (this.#redis.state !== 'up') this.#lastDown = performance.now();
    this.#logRefusal();
    const held = [...this.#held.keys()].filter((entry) => !entry.startsWith('own:'));
    await this.#stream.renew(held);
    if (!this.#taking) return;
    // After an outage every entry looks abandoned, so none is claimed until the running replicas have had time to renew
    // theirs.
    if (performance.now() - this.#lastDown > ABANDONED_AFTER_MS) {
      // These are claimed even with no room, because an update held here may be waiting for one of them in its
      // conversation.
      for (const delivery of await this.#stream.takeAbandoned(64, held.length)) this.#accept(delivery);
    }
    if (this.#checked >= this.#handedOver.size) this.#checked = 0;
    const updates = [...this.#handedOver.values()].slice(this.#checked, this.#checked + CHECKED_PER_TURN);
    const known = await Promise.all(updates.map((update) => this.#check(update)));
    this.#checked += updates.filter(
      ({ update_id }, at) => known[at] && this.#handedOver.has(update_id),
    ).length;
    if (updates.length === 0 || (known.includes(true) && this.#stream.readable)) {
      this.#lastWorking = performance.now();
    }
    if (this.#taking && performance.now() - this.#lastWorking >= TAKE_BACK_AFTER_MS) this.#takeBack();
  }

  /**
   * Adding the update again tells whether it is done, and puts it back if Redis has lost it. False if Redis does not
   * answer.
   */
  async #check(update: Update): Promise<boolean> {
    const status = this.#inbox.isFinished(update.update_id)
      ? 'done'
      : await this.#stream.add(update, this.#queueKeyOf(update), Infinity);
    if (status === 'done') {
      this.#handedOver.delete(update.update_id);
      await this.#inbox.finish(update.update_id);
    }
    return status !== undefined;
  }

  #takeBack(): void {
    for (const update of [...this.#handedOver.values()].slice(0, CHECKED_PER_TURN)) {
      this.#handedOver.delete(update.update_id);
      this.#hold(
        `own:${update.update_id}`,
        this.#run({ entry: '', queueKey: this.#queueKeyOf(update), update }, false),
      );
    }
  }

  /** Its connection has no log, because the cache's connection reports an outage. */
  #logRefusal(): void {
    const { refusal } = this.#redis;
    if (refusal && !this.#refused) {
      this.#bot.assistant.log.warn(
        `Redis refuses the shared queue's commands, so each replica answers what it receives: ${refusal}`,
      );
    }
    this.#refused = refusal !== undefined;
  }

  #accept(delivery: Delivery): void {
    const { entry, queueKey } = delivery;
    if (this.#held.has(entry)) return;
    const last = this.#lastHeld.get(queueKey);
    // One that was abandoned may be earlier than those held here, which then wait for it.
    const earlier = last && isEarlier(last, delivery) ? this.#held.get(last.entry) : undefined;
    if (earlier || !last) this.#lastHeld.set(queueKey, delivery);
    const forget = () => this.#lastHeld.get(queueKey) === delivery && this.#lastHeld.delete(queueKey);
    this.#hold(entry, this.#runInTurn(delivery, earlier).finally(forget));
  }

  #hold(name: string, work: Promise<unknown>): void {
    this.#held.set(
      name,
      work.finally(() => this.#held.delete(name)),
    );
  }

  /** It asks Redis for its turn only after `earlier`, so that a long conversation asks once and not for each update. */
  async #runInTurn(delivery: Delivery, earlier: Promise<unknown> | undefined): Promise<void> {
    const { waits } = this.#bot;
    if (earlier) {
      await waits.during(earlier);
      if (!this.#taking) return;
    }
    let turn;
    for (let looks = 1; (turn = await this.#stream.turn(delivery)) === 'wait'; looks++) {
      if (!this.#taking) return;
      await waits.during(sleep(Math.min(20 * looks, 250)));
    }
    if (turn === 'done') this.#unreported.add(delivery);
    else await this.#run(delivery, false);
  }

  async #run(delivery: Delivery, overloaded: boolean): Promise<void> {
    if (!(await this.#worker.run(delivery.update, overloaded)) || (await this.#stream.finish(delivery))) {
      return;
    }
    // When the set is full, later updates are left out. Only those from the start of an outage can still be in the
    // stream.
    if (this.#unreported.size < MAX_UNREPORTED) this.#unreported.add(delivery);
  }

  async #report(): Promise<void> {
    if (this.#redis.state !== 'up') return;
    const batch = [...this.#unreported].slice(0, 1000);
    await Promise.all(
      batch.map(
        async (delivery) => (await this.#stream.finish(delivery)) && this.#unreported.delete(delivery),
      ),
    );
  }
}
