import type { Urgency } from '../models/queue/urgency.js';
import { addUsage, noUsage, type Usage } from '../models/usage.js';

export interface Step {
  stage: string;
  hits: number;
  misses: number;
  ms: number;
  /** Spent in this stage and those inside it. */
  tokens: number;
  notes: string[];
}

/** What one question went through and cost. Each stage gets a child, whose totals also reach its parents. */
export class Trace {
  /** In the order in which they began, shared by the whole tree. */
  readonly steps: Step[];
  readonly spent = noUsage();
  readonly saved = noUsage();
  /** A model or a service failed, so neither this value nor any made from it may be cached. */
  degraded = false;
  /** The moment after which neither this value nor any made from it is true. */
  ends = Infinity;
  /** The question's priority in the models' queues, shared by the whole tree. */
  urgency: Urgency | undefined;
  readonly #parent: Trace | undefined;
  readonly #step: Step | undefined;
  readonly #essential: boolean;

  constructor(parent?: Trace, step?: Step, essential = true) {
    this.#parent = parent;
    this.#step = step;
    this.#essential = essential;
    this.steps = parent?.steps ?? [];
    this.urgency = parent?.urgency;
  }

  /** A child for work that this value does not depend on: its cost counts here, its degradation does not. */
  apart(): Trace {
    return new Trace(this, this.#step, false);
  }

  begin(stage: string): Step {
    const step = { stage, hits: 0, misses: 0, ms: 0, tokens: 0, notes: [] };
    this.steps.push(step);
    return step;
  }

  spend(usage: Usage): void {
    addUsage(this.spent, usage);
    this.#parent?.spend(usage);
  }

  save(usage: Usage): void {
    addUsage(this.saved, usage);
    this.#parent?.save(usage);
  }

  degrade(reason?: string): void {
    if (reason) this.note(reason);
    this.degraded = true;
    if (this.#essential) this.#parent?.degrade();
  }

  endAt(time: number): void {
    this.ends = Math.min(this.ends, time);
    if (this.#essential) this.#parent?.endAt(time);
  }

  /** Adds a line for `--explain` to the stage in hand. Outside a stage, it is a step of its own. */
  note(text: string): void {
    (this.#step ?? this.begin('note')).notes.push(text);
  }
}
