import type { Incident } from '../community/incidents/incidents.js';
import type { Asker } from '../knowledge/scope.js';
import type { ExplainedAnswer } from '../pipeline/answer/answer.js';
import type { Services } from '../services.js';

export interface NoticedAnswer extends ExplainedAnswer {
  /** The incidents whose notices the text begins with, and the text as it would be without them. */
  noticed?: { incidents: Incident[]; without: string };
}

/** What FixedAnswers puts below "not found", such as the warning about a secret. */
const REMARKS = /\n\n_[^\n]+_$/;

/** The open incidents that an asker may see and that their question is about. */
export function incidentsAbout(
  { incidents, relatedness, pipeline }: Services,
  { space }: Asker,
  question: string,
  answer = '',
): Incident[] {
  if (incidents.open().length === 0) return [];
  const scope = pipeline.scopeOf({ space });
  return incidents
    .visibleTo(scope.spaces)
    .filter(({ text }) => relatedness.holds(text, question, answer, scope));
}

/** Puts the notices before an answer that has left the cache and the records, and in the place of "not found". */
export function withNotices(services: Services, explained: ExplainedAnswer, unasked = false): NoticedAnswer {
  const { answer, question, spaces } = explained;
  if (!question || answer.kind === 'small-talk') return explained;
  const isFound = answer.kind !== 'not-found' && (!unasked || explained.sure);
  const about = isFound ? [...answer.sources.map(({ title }) => title), answer.text].join('\n') : '';
  const space = services.knowledge.spaces.remaining(spaces);
  const incidents = incidentsAbout(services, { space }, question.text, about);
  if (incidents.length === 0) return explained;
  const notice = incidents.map(({ text }) => text).join('\n\n');
  // A quotation ends whatever the admin's Markdown leaves open.
  const quoted = incidents.map(({ text }) => `⚠️ ${text}`.replace(/^/gm, '> ')).join('\n\n');
  const remarks = unasked ? '' : (REMARKS.exec(answer.text)?.[0] ?? '');
  return {
    ...explained,
    answer:
      isFound || explained.wantsHuman
        ? { ...answer, notice, text: `${quoted}\n\n${answer.text}` }
        : { ...answer, notice, text: quoted + remarks, kind: 'not-found', sources: [] },
    sure: explained.sure || unasked,
    noticed: { incidents, without: answer.text },
  };
}
