import { Trace } from '../../../src/cache/trace.js';
import { readAttachments } from '../../../src/pipeline/read-attachments.js';
import type { Rig } from '../rig.js';
import type { Subject } from './measure.js';

const ACCESS_LOG = Array.from(
  { length: 100 },
  (_, n) =>
    `10.0.0.7 - - [24/Dec/2026:10:00:00] "GET /v1/items?access_token=a1b2c3d4e5f6g${n} HTTP/1.1" 200 512\n`,
).join('');

const UNITS = {
  'an access log': [ACCESS_LOG],
  'a text file': [
    ...['eyJa-', 'sk-', 'pwd:', 'password ', 'abandon ', 'zoo\n', '4 ', '-----BEGIN PRIVATE KEY-----'],
    ...['a', ' ', 'a\n', '`', '`a', 'error\n', '{"token":"a1b2c3d4e5f6g7"},', ';#', '\u0316\u0301'],
  ],
};

/** A member's attachment, from its bytes to the masked excerpt. */
export async function files(rig: Rig): Promise<Subject[]> {
  const { services } = await rig.assistant({});
  const forFiles = { ...services, ...services.briefing(services.knowledge.spaces.scopeOf({})) };
  return Object.entries(UNITS).map(([name, units]) => ({
    name,
    texts: units.map((unit) => ({ start: '\x1b', unit })),
    run(text) {
      const bytes = Buffer.from(text.slice(0, (text.length * text.length) / Buffer.byteLength(text)));
      return readAttachments(forFiles, [{ kind: 'text', mimeType: 'text/plain', bytes }], new Trace());
    },
  }));
}
