import type { Corpus } from '../../src/knowledge/corpus.js';
import type { Tags } from '../../src/knowledge/passage.js';
import { Spaces } from '../../src/knowledge/spaces/spaces.js';

/** What an asker in no space sees of the corpus as it is now. */
export const sharedScope = (corpus: Corpus, tags?: Tags) => new Spaces(corpus).scopeOf({ tags });
