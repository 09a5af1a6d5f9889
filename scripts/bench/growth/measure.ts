import { written, type HardText } from './hard-texts.js';

/** Something that reads text, and the texts that it may find hard. */
export interface Subject {
  name: string;
  texts: HardText[];
  run: (text: string) => unknown;
}

export interface Growth {
  name: string;
  text: HardText;
  ms: number;
  /** The time, over that for a quarter of the text. */
  ratio: number;
}

const FACTOR = 4;
/** Four times the input takes four times as long in linear code, and sixteen times in quadratic code. */
export const TOO_STEEP = 10;
/** Below this, the ratio of two times is noise. */
const LEAST_MS = 20;
const ATTEMPTS = 3;

async function cpuMs({ run }: Subject, text: HardText, chars: number): Promise<number> {
  const input = written(text, chars);
  const before = process.cpuUsage();
  await run(input);
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

/** How a subject fares on each of its texts. A steep result is measured again, as a collection may have fallen into it. */
export async function growthOf(subject: Subject, chars: number): Promise<Growth[]> {
  const results: Growth[] = [];
  for (const text of subject.texts) {
    let [small, ms, ratio] = [Infinity, Infinity, Infinity];
    for (let attempt = 0; attempt < ATTEMPTS && ratio > TOO_STEEP; attempt++) {
      small = Math.min(small, await cpuMs(subject, text, chars / FACTOR));
      ms = Math.min(ms, await cpuMs(subject, text, chars));
      ratio = ms / Math.max(small, LEAST_MS / TOO_STEEP);
    }
    results.push({ name: subject.name, text, ms, ratio });
    // Its other texts would take long, and tell nothing new.
    if (ratio > TOO_STEEP) break;
  }
  return results;
}
