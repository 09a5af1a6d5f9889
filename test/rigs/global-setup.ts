import { redisCommand } from './redis-binary.js';

export default function setup() {
  process.env.TEST_REDIS_SERVER = redisCommand();
}
