import type { Conversing } from '../pipeline/conversation/converse.js';
import type { Asker } from '../knowledge/scope.js';
import type { Services } from '../services.js';

/** Makes "that is wrong" the same vote as the 👎 button. */
export const voteDownAs =
  ({ votes, pipeline }: Services, voter: string, asker: Asker): Conversing['voteDown'] =>
  async (question, { id, kind, matched, personal, toAnother }) => {
    const answer = { id, kind, question, matched, personal, spaces: pipeline.scopeOf(asker).spaces };
    const effect = await votes.cast(answer, { id: voter, asked: !toAnother }, false);
    if (effect === 'unlinked') return { clarify: false };
    return effect === 'disputed'
      ? { clarify: false, withoutCurated: [(matched ?? question).text] }
      : undefined;
  };
