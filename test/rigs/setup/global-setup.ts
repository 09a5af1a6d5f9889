import { constants, getPriority, setPriority } from 'node:os';
import type { TestProject } from 'vitest/node';
import { ROOT } from '../environment.js';
import { redisCommand } from './redis-binary.js';
import { ensureBuild } from './build.js';

export default function setup(project: TestProject) {
  ensureBuild(ROOT);
  project.onTestsRerun(() => void ensureBuild(ROOT));
  // A background sync runs at this priority, and other tests would starve it if they ran any higher.
  setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
  process.env.TEST_REDIS_SERVER ??= redisCommand();
}
