import type { Knowledge } from '../../knowledge/open.js';
import { publish } from '../../knowledge/publish.js';
import { spaceNames } from '../../knowledge/spaces/names.js';
import { changesToKeepApart } from '../../knowledge/spaces/nesting.js';
import { UsageError } from '../../platform/errors.js';

type Placing = Pick<Knowledge, 'corpus' | 'spaces'>;

/** The spaces that an ingest asks for, or undefined when its sources stay where they are. */
export function spacesWanted({
  space,
  shared,
}: {
  space?: string | readonly string[];
  shared?: boolean;
}): string[] | undefined {
  const names = spaceNames(space);
  if (shared && names.length > 0) {
    throw new UsageError('A source is either shared or in a space. Give one of the two.');
  }
  return shared || names.length > 0 ? names : undefined;
}

/** Puts a source in these spaces, and takes its pages out of any source around it. */
export async function place(knowledge: Placing, name: string, spaces: readonly string[]): Promise<void> {
  await knowledge.spaces.place(name, spaces);
  await keepApart(knowledge);
}

export async function keepApart({ corpus, spaces }: Placing): Promise<void> {
  const changes = changesToKeepApart(corpus, spaces.placed());
  if (changes.length > 0) await publish(corpus, changes);
}

/** A new source that takes the place of others, as when DOCS_PATH has moved, is as private as they were. */
export async function inheritSpaces(
  { corpus, spaces }: Placing,
  sources: readonly { name: string; replaces?: string[] }[],
): Promise<void> {
  for (const { name, replaces = [] } of sources) {
    const former = replaces.flatMap((source) => spaces.ofSource(source));
    const isNew = !corpus.sourceNames().includes(name) && spaces.ofSource(name).length === 0;
    if (isNew && former.length > 0) await spaces.place(name, former);
  }
}
