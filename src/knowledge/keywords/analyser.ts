import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { siblingModule } from '../../platform/child.js';
import type { Content } from '../passage.js';
import type { Analysis } from './rows.js';

export interface ToAnalyse {
  path: string;
  content: Content;
  analysis?: Analysis;
}

/**
 * Below `least`, analysing takes less time than starting a thread. Above `most`, the results would take too much memory
 * while they wait to be written.
 */
const CHARS = { least: 500_000, most: 16_000_000 };

/**
 * Analyses documents for the keyword index on a second core while more are read. It only saves time: `publish`
 * analyses any document that has no `analysis`.
 */
export class Analyser {
  readonly #documents: ToAnalyse[] = [];
  #chars = 0;
  #sent = 0;
  #thread: { worker: Worker; ended: Promise<unknown> } | undefined;

  add(document: ToAnalyse): void {
    for (const { text } of document.content.chunks) this.#chars += text.length;
    if (this.#chars > CHARS.most) return void this.finish();
    this.#documents.push(document);
    if (this.#chars < CHARS.least || availableParallelism() < 2) return;
    this.#thread ??= this.#start();
    while (this.#sent < this.#documents.length) {
      this.#thread.worker.postMessage(this.#documents[this.#sent++]);
    }
  }

  /** Waits for the documents that were sent, and ends the thread. */
  async finish(): Promise<void> {
    this.#thread?.worker.postMessage(null);
    await this.#thread?.ended;
  }

  #start(): { worker: Worker; ended: Promise<unknown> } {
    const worker = new Worker(siblingModule(import.meta.url, 'analyser-thread'), {
      execArgv: [],
      resourceLimits: { maxYoungGenerationSizeMb: 3 },
    });
    let done = 0;
    worker.on('message', (analysis: Analysis) => (this.#documents[done++]!.analysis = analysis));
    return { worker, ended: once(worker, 'exit').catch(() => {}) };
  }
}
