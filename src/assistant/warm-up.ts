import { readReply } from '../pipeline/answer/reply.js';
import { ownTurn } from '../platform/concurrency/own-turn.js';
import type { Services } from '../services.js';
import { unlessDamaged } from '../storage/faults.js';
import { addressFilter } from '../text/addresses.js';

const SAMPLE =
  'An answer of twelve words or more is tested for secrets, and for `code`, 15 days and https://example.com/a.';

export async function warmUp({ knowledge, reader, matcher, check, log }: Services): Promise<void> {
  const { text } = reader.question('How does the first question get its answer?');
  matcher.guards.against(text)('Why are answers given to questions?');
  // V8 compiles a pattern at its second use, and once more for text that is not Latin-1.
  for (const ending of ['', '?', ' ✓', '? ✓']) {
    reader.read(`Hello, please tell me how questions are read, thanks${ending}`);
    const sample = `${SAMPLE}${ending}`;
    readReply(`${reader.mask(sample)} [S1]`, [], text);
    addressFilter(sample, text)(sample);
    check(sample, sample);
    // Scoring is several times slower until V8 has optimised it.
    unlessDamaged(() => knowledge.keywords.search(text, { k: 20 }));
    await ownTurn();
  }
  // Node loads its HTTP client at the first `fetch`. This address needs no network.
  await fetch('data:,');
  await knowledge.vectors
    ?.refresh()
    .catch(() => log.warn('The vector index is not ready, so keywords serve for now.'));
}
