import { readdirSync, statSync } from 'node:fs';
import { constants, getPriority, setPriority } from 'node:os';
import { join } from 'node:path';
import { MAIN, ROOT } from '../environment.js';
import { redisCommand } from '../redis-binary.js';

const changedAt = (path: string) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

export default function setup() {
  const source = join(ROOT, 'src');
  const files = readdirSync(source, { recursive: true, encoding: 'utf8' });
  const newer = files.find((file) => file.endsWith('.ts') && changedAt(join(source, file)) > changedAt(MAIN));
  if (newer) throw new Error(`The tests run the build, and src/${newer} is newer. Run \`npm run build\`.`);
  // A background sync runs at this priority, and other tests would starve it if they ran any higher.
  setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
  process.env.TEST_REDIS_SERVER ??= redisCommand();
}
