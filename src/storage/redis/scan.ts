import { SECOND, within } from '../../platform/time.js';
import type { Link } from './link.js';

const PAGE_MS = 4 * SECOND;

export async function* scanMasters(link: Link, start: string): AsyncIterable<string[]> {
  const options = ['MATCH', `${start.replace(/[*?[\]\\]/g, '\\$&')}*`, 'COUNT', '1000'];
  for (const master of await link.masters()) {
    let cursor = '0';
    do {
      const page = master.sendCommand<[string, string[]]>(['SCAN', cursor, ...options]);
      const [next, keys] = await within(PAGE_MS, page);
      if (keys.length > 0) yield keys;
      cursor = next;
    } while (cursor !== '0');
  }
}
