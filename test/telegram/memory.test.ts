import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { jpegOfSize } from '../fakes/media.js';
import { openWorld, REFUND } from '../rigs/assistant.js';
import { ADMIN, openTelegram } from '../rigs/bot.js';
import { startService } from '../rigs/cli.js';
import { LAUNCH_OPTIONS } from '../rigs/environment.js';

const MB = 2 ** 20;
const CAP_MB = 512;

// Linux counts all of a process's private, writable memory against `ulimit -d`. Other systems count only a part.
it.runIf(process.platform === 'linux')(
  'answers large albums, many screenshots and an upload at once under a cap of 512 MB',
  { tags: 'slow', timeout: 300_000 },
  async () => {
    const { members, telegram, repliesTo, settings } = await openTelegram();
    const { base, docs, gemini } = await openWorld({ ...settings, modelTimeoutMs: 120_000 });
    const service = await startService(
      { ...base, docsPath: docs },
      {
        launcher: [
          'sh',
          '-c',
          `ulimit -d ${CAP_MB * 1024} && exec "$@"`,
          'sh',
          process.execPath,
          ...LAUNCH_OPTIONS,
        ],
      },
    );
    let ended: string | undefined;
    void service.ended.then(({ stderr }) => (ended = stderr));

    const albumOf = (user: number, count: number, size: number) =>
      members.sendAlbum(
        user,
        Array.from({ length: count }, (_, n) => jpegOfSize(size, `Screen ${user}-${n}`)),
        REFUND,
      );
    const asked = [
      albumOf(101, 10, 8 * MB),
      albumOf(102, 10, 10 * MB),
      ...Array.from({ length: 40 }, (_, n) => albumOf(200 + n, 1, MB)),
    ];
    const upload = members.upload(ADMIN, 'otters.html', `<p>Otters float.</p><!--${' '.repeat(19 * MB)}-->`);
    const unanswered = () => [...asked, upload].filter((message) => repliesTo(message).length === 0).length;
    await expect.poll(() => ended !== undefined || unanswered() === 0, { timeout: 240_000 }).toBe(true);

    expect(ended).toBeUndefined();
    expect(gemini.calls.filter(({ task }) => task === 'read')).toHaveLength(60);
    expect(telegram.called('getFile')).toHaveLength(61);
    expect(repliesTo(upload)[0]!.text).toMatch(/added/i);
    // Under the cap Node collects garbage when an allocation fails, and a container gives it no such chance.
    const peak = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${service.pid}/status`, 'utf8'))![1];
    expect(Number(peak) / 1024).toBeLessThan(CAP_MB - 100);
  },
);
