import type { Progress } from '../ingest/sync.js';

const WIDTH = 30;

/** Draws on stderr when that is a terminal, and is silent in a pipe. */
export function progressBar(stream: NodeJS.WriteStream = process.stderr): {
  show: (progress: Progress) => void;
  end: () => void;
} {
  let drawnAt = 0;
  return {
    show({ phase, done, total }) {
      if (!stream.isTTY || (!total && Date.now() - drawnAt < 80)) return;
      drawnAt = Date.now();
      // While reading, the total is not known yet, so a block travels instead.
      const filled = total
        ? '█'.repeat(Math.round((WIDTH * done) / total))
        : `${'░'.repeat(done % (WIDTH - 3))}████`;
      stream.write(
        `\r\x1b[K${filled.padEnd(WIDTH, '░')} ${phase} ${done}${total ? ` of ${total} passages` : ' documents'}`,
      );
    },
    end() {
      if (drawnAt) stream.write('\r\x1b[K');
    },
  };
}
