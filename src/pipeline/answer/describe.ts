import type { Step } from '../../cache/trace.js';
import type { Answer } from './answer.js';

/** The answer with its sources below it. */
export function describeAnswer({ text, sources }: Answer): string {
  const lines = sources.map(({ title, path, url }, at) => `[${at + 1}] ${title} (${url ?? path})`);
  return lines.length > 0 ? `${text}\n\nSources:\n${lines.join('\n')}` : text;
}

export function describeSteps(steps: readonly Step[]): string {
  return steps
    .flatMap(({ stage, hits, misses, ms, tokens, notes }) => {
      const outcome = hits > 0 && misses > 0 ? `${hits} hit, ${misses} miss` : hits > 0 ? 'hit' : 'miss';
      const line = `${stage.padEnd(11)}${outcome.padEnd(14)}${ms.toFixed(1).padStart(8)} ms${String(tokens).padStart(7)} tokens`;
      return [...(hits + misses > 0 ? [line] : []), ...notes.map((note) => `  ${note}`)];
    })
    .join('\n');
}
