import type { Services } from '../services.js';
import { unlessDamaged } from '../storage/faults.js';

export async function warmUp({ knowledge, reader, matcher, log }: Services): Promise<void> {
  const { text } = reader.question('How does the first question get its answer?');
  unlessDamaged(() => knowledge.keywords.search(text, { k: 20 }));
  matcher.guards.against(text)('Why are answers given to questions?');
  // Node loads its HTTP client at the first `fetch`. This address needs no network.
  await fetch('data:,');
  await knowledge.vectors
    ?.refresh()
    .catch(() => log.warn('The vector index is not ready, so keywords serve for now.'));
}
