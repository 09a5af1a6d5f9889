import type { Progress } from '../ingest/sync.js';
import { counted } from '../text/plural.js';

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
        `\r\x1b[K${filled.padEnd(WIDTH, '░')} ${phase} ${total ? `${done} of ${counted(total, 'passage')}` : counted(done, 'document')}`,
      );
    },
    end() {
      if (drawnAt) stream.write('\r\x1b[K');
    },
  };
}
