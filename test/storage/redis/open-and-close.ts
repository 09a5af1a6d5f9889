// Run as a process, which must end by itself. It closes its connection when a line comes on stdin.
import { once } from 'node:events';
import { Redis } from '../../../src/storage/redis/connection.js';
import { readSettings } from '../../../src/platform/settings.js';

const redis = await Redis.open(readSettings(process.env));
if (process.argv[2] === 'up') await redis.comesUp(20_000);
console.log(redis.state);
await once(process.stdin, 'data');
process.stdin.destroy();
void redis.attempt(['GET', 'key']);
await redis.close();
// Shorter than every deadline of the connection, and it does not itself keep the process alive.
setTimeout(() => process.exit(3), 1000).unref();
