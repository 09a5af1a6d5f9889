import { messageOf } from '../../platform/errors.js';
import { orAbort } from '../../platform/time.js';
import { allowedIntent, handle, isAdmitted } from '../handlers/index.js';
import { queueKeyOf, type Intent } from '../handlers/intent.js';
import type { BotServices } from '../handlers/services.js';
import { KeyedQueue } from '../../platform/concurrency/keyed-queue.js';
import { senderOf, type Update } from '../update.js';
import type { Inbox } from '../../state/inbox.js';
import { QueueRoom } from './queue-room.js';

/** An update that has been tried this often without finishing may be what brings the process down. */
const MAX_ATTEMPTS = 5;
/** From this many on, updates are tried one at a time, so that the cause of a crash does not take others with it. */
const SUSPECT_ATTEMPTS = 3;
/** As many messages as a group takes in a minute. */
const APOLOGIES_PER_CHAT = 20;

/** Whether someone is waiting for the bot, and so should hear of a failure. */
const awaitsReply = ({ kind }: Intent): boolean => !['added', 'unasked', 'post', 'alarm'].includes(kind);

/** Handles stored updates: conversations side by side, each in order, with a polite refusal past the queue's limit. */
export class Worker {
  readonly #bot: BotServices;
  readonly #inbox: Inbox<Update>;
  readonly #room: QueueRoom;
  readonly #arrivals = new KeyedQueue<string>();
  readonly #queue = new KeyedQueue<string>();
  /** The conversations whose apology is being sent, each with its chat. */
  readonly #apologies = new Map<string, number>();
  readonly #suspects = new KeyedQueue<'all'>();
  readonly #jobs = new Map<number, Promise<boolean>>();

  constructor(bot: BotServices, inbox: Inbox<Update>) {
    this.#bot = bot;
    this.#inbox = inbox;
    this.#room = new QueueRoom(bot.assistant.settings.maxQueuedQuestions);
  }

  /** Resolves to whether the update is finished. One that a shutdown cut short is not, and stays stored. */
  run(update: Update, overloaded = false): Promise<boolean> {
    const id = update.update_id;
    const job =
      this.#jobs.get(id) ??
      this.#attempt(update, overloaded)
        .catch((error) => {
          if (!this.#bot.stopped.aborted) {
            this.#bot.assistant.log.error(`Cannot finish an update: ${messageOf(error)}`);
          }
          return false;
        })
        .finally(() => this.#jobs.delete(id));
    this.#jobs.set(id, job);
    return job;
  }

  async idle(): Promise<void> {
    while (this.#jobs.size > 0) await Promise.all(this.#jobs.values());
  }

  async #attempt(update: Update, overloaded: boolean): Promise<boolean> {
    const intent = this.#inbox.isFinished(update.update_id) ? undefined : allowedIntent(this.#bot, update);
    if (intent && (await this.#arrivals.run(queueKeyOf(intent), () => this.#isLetIn(intent)))) {
      await this.#enqueue(update, intent, overloaded);
    }
    await this.#inbox.finish(update.update_id);
    return true;
  }

  async #isLetIn(intent: Intent): Promise<boolean> {
    return (await isAdmitted(this.#bot, intent)) && this.#passesRateLimit(intent);
  }

  /**
   * Counts on arrival what the handlers would count later, so that a flood takes no room in the queue. The first
   * message past the limit is let in, and its handler gives the warning in turn.
   */
  async #passesRateLimit({ kind, message }: Intent): Promise<boolean> {
    const counts =
      kind === 'command' ? !this.#bot.chats.fromAdmin(message) : kind === 'question' && !message.edit_date;
    return !counts || (await this.#bot.allowance(message)) !== 'refused';
  }

  async #enqueue(update: Update, intent: Intent, overloaded: boolean): Promise<void> {
    const inTurn = () =>
      this.#bot.waits.inQueue(this.#queue, queueKeyOf(intent), () => this.#start(update, intent));
    // An unasked question takes no room from the others, and is dropped in silence when the bot is busy.
    const isBusy = overloaded || this.#jobs.size > this.#bot.assistant.settings.maxQueuedQuestions / 2;
    if (intent.kind === 'unasked' && isBusy) return;
    if (intent.kind !== 'question') return inTurn();
    const leave = !overloaded && this.#room.enter(intent.message.chat.id, senderOf(intent.message));
    return leave ? inTurn().finally(leave) : this.#apologise(intent);
  }

  #start(update: Update, intent: Intent): Promise<void> {
    const handle = () => this.#handle(update, intent);
    return this.#inbox.attempts(update.update_id) < SUSPECT_ATTEMPTS
      ? handle()
      : this.#suspects.run('all', handle);
  }

  async #handle(update: Update, intent: Intent): Promise<void> {
    this.#bot.stopped.throwIfAborted();
    const tried = this.#inbox.attempts(update.update_id);
    await this.#inbox.begin(update);
    if (tried >= MAX_ATTEMPTS) return this.#giveUp(update, intent, tried);
    try {
      await orAbort(handle(this.#bot, update, intent), this.#bot.stopped);
    } catch (error) {
      this.#bot.stopped.throwIfAborted();
      this.#bot.api.revoked.throwIfAborted();
      this.#bot.assistant.log.error(`Cannot handle an update: ${messageOf(error)}`, {
        update: update.update_id,
      });
      if (awaitsReply(intent)) await this.#bot.reply(intent.message, 'failed');
    }
  }

  /**
   * Says that the bot is busy, unless this conversation's last apology or many of its chat's are still being sent, so
   * that apologies cannot pile up.
   */
  async #apologise(intent: Intent): Promise<void> {
    const [queueKey, chat] = [queueKeyOf(intent), intent.message.chat.id];
    const inChat = [...this.#apologies.values()].filter((other) => other === chat).length;
    if (this.#apologies.has(queueKey) || inChat >= APOLOGIES_PER_CHAT) return;
    this.#apologies.set(queueKey, chat);
    await this.#bot.reply(intent.message, 'busy').finally(() => this.#apologies.delete(queueKey));
  }

  async #giveUp({ update_id }: Update, intent: Intent, tried: number): Promise<void> {
    this.#bot.assistant.log.error(`Gave up on an update: the bot stopped ${tried} times while handling it.`, {
      update: update_id,
      chat: intent.message.chat.id,
    });
    // The apology gets two attempts of its own, in case replying is what crashes.
    if (tried < MAX_ATTEMPTS + 2 && awaitsReply(intent)) await this.#bot.reply(intent.message, 'failed');
  }
}
