import { Worker } from 'node:worker_threads';
import { serveParent } from '../../../platform/concurrency/child.js';
import { excessOfText, sizeOfText, type ReadingLimits } from '../../limits.js';
import { readDocument, readingOf, type Reading, type ReadOptions } from '../index.js';

export interface ReadingJob {
  name: string;
  bytes: Uint8Array;
  options: ReadOptions;
  webPage?: boolean;
  limits: ReadingLimits;
  mostText?: number;
}

export interface FileReading {
  reading: Reading;
  /** A web page's links, and its `<base>`, as written. */
  links?: string[];
  base?: string;
  /** It was skipped at a limit of memory or time, so another try would cost as much again. */
  overLimit?: boolean;
}

export type ReadingReply = FileReading & { reusable: boolean };

/** A process that has kept more than this is replaced, so that the next file is not charged for it. */
const REUSABLE_BYTES = 256 * 2 ** 20;

// A thread, because a parser may never yield. It watches the whole process, since inflated streams lie outside the heap.
const WATCHDOG = `
  const { workerData: limits } = require('node:worker_threads');
  const parent = process.ppid;
  setInterval(() => {
    const { user, system } = process.cpuUsage();
    if (process.memoryUsage.rss() > limits[0] || process.ppid !== parent) process.kill(process.pid, 'SIGKILL');
    else if ((user + system) / 1000 > limits[1]) process.kill(process.pid, 'SIGTERM');
  }, 20);`;

/** The most resident bytes, and the processor time of this process at which the reading must have ended. */
const limits = new Float64Array(new SharedArrayBuffer(16)).fill(Infinity);
new Worker(WATCHDOG, { eval: true, workerData: limits, execArgv: [] }).unref();

async function read({ name, bytes, options, webPage }: ReadingJob): Promise<FileReading> {
  if (!webPage) return { reading: await readDocument(name, bytes, options) };
  const { parsePage, readPage } = await import('../html/index.js');
  const found: Omit<FileReading, 'reading'> = {};
  const reading = await readingOf(
    name,
    async (around) => {
      const page = parsePage(bytes, options.charset);
      found.base = page.querySelector('base[href]')?.getAttribute('href') ?? undefined;
      found.links = page
        .querySelectorAll('a[href], area[href], frame[src], meta[http-equiv]')
        .flatMap((element) => {
          const refresh = /url=['"]?([^'"]+)/i.exec(element.getAttribute('content') ?? '')?.[1];
          return element.getAttribute('href') ?? element.getAttribute('src') ?? refresh ?? [];
        });
      return readPage(page, around);
    },
    options,
  );
  return { reading, ...found };
}

/** Refuses a reading with too much text, because the parent process would have to hold it and has no memory limit. */
function withinTextLimit(reading: Reading, most: number | undefined): Reading {
  const reason = reading.kind === 'read' && excessOfText(sizeOfText(reading.content.chunks), most);
  return reason ? { kind: 'skipped', reason } : reading;
}

serveParent<ReadingJob, ReadingReply>(async (job) => {
  const { user, system } = process.cpuUsage();
  limits.set([job.limits.memoryBytes, (user + system) / 1000 + job.limits.cpuMs]);
  const result = await read(job);
  limits.fill(Infinity);
  const reusable = process.memoryUsage.rss() < REUSABLE_BYTES;
  return { ...result, reading: withinTextLimit(result.reading, job.mostText), reusable };
});
