import { MINUTE, SECOND } from '../../platform/time.js';
import { Silence } from './silence.js';

/** Highest first. `unasked` is an answer in a group that nobody asked the bot for. */
export const PRIORITIES = ['asked', 'unasked', 'ingest'] as const;
export type Priority = (typeof PRIORITIES)[number];

/** How long any call may wait for a per-minute limit. */
export const BRIEF_WAIT_MS = 5 * SECOND;
/** Two minutes and a little, so that a per-minute quota can renew twice. */
const PATIENT_WAIT_MS = 2 * MINUTE + BRIEF_WAIT_MS;

export interface UrgencyOptions {
  /** Waits out a per-minute limit for up to two minutes, instead of a few seconds. */
  patient?: boolean;
  /** Gives way to other questions in the queues, and leaves them part of the quota and of the budget. */
  unasked?: boolean;
}

/** One question's priority in the models' queues, and how long its calls may wait there. It travels with the trace. */
export class Urgency {
  readonly priority: Priority;
  readonly since = Date.now();
  readonly silence = new Silence();
  /** While another model could answer, no call waits long for this one. */
  hasAlternative = false;
  #patient: boolean;
  #ended = false;
  #listeners: Set<() => void> | undefined;

  constructor({ patient = false, unasked = false }: UrgencyOptions = {}) {
    this.priority = unasked ? 'unasked' : 'asked';
    this.#patient = patient;
  }

  get patient(): boolean {
    return this.#patient;
  }

  get ended(): boolean {
    return this.#ended;
  }

  /** The time until which its calls may wait beyond the brief wait. */
  get waitsUntil(): number {
    return this.#patient && !this.hasAlternative ? this.since + PATIENT_WAIT_MS : 0;
  }

  /** Stops long waits for a quota, because nobody waits for the answer any more or the process is stopping. */
  hurry(): void {
    this.#patient = false;
    this.#listeners?.forEach((listener) => listener());
  }

  /** Frees the quota that was kept for the question's next call. */
  end(): void {
    this.#ended = true;
    this.hurry();
  }

  onChange(listener: () => void): void {
    (this.#listeners ??= new Set()).add(listener);
  }
}
