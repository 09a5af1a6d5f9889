import { expect, it } from 'vitest';
import { ADMIN, openBot } from '../../rigs/bot.js';

it(
  'removes the upload that /remove names, and tells an admin of each change that Redis did not take',
  { tags: 'slow' },
  async () => {
    const { assistant, redis, say } = await openBot({ knowledgeStore: 'redis' });
    await assistant.ingest(['README.md']);
    await assistant.upload('README.md', Buffer.from('An upload.'));
    expect((await say(ADMIN, '/teach Are you open? | Always.')).text).not.toContain('Redis');

    await redis.call('CONFIG', 'SET', 'min-replicas-to-write', '1');
    for (const command of ['/teach Are you shut? | Never.', '/forget Are you open?', '/remove README.md']) {
      expect((await say(ADMIN, command)).text).toMatch(/has not reached Redis.*no volume/);
    }
    expect(assistant.uploads()).toEqual([]);
    expect(assistant.sources().map(({ name }) => name)).toContainEqual(expect.stringContaining('README.md'));
  },
);
