import type { ExplainedAnswer } from '../pipeline/answer/answer.js';
import { messageOf } from '../platform/errors.js';
import { DAY, today } from '../platform/time.js';
import type { Services } from '../services.js';

interface Asked {
  asker?: string | false;
  chat?: string;
  unasked?: boolean;
}

/**
 * Enters an answer in the stats, the logs and the gaps, and tells whether it was one to record. Writes that the asker
 * should not wait for are given to `inBackground`.
 */
export function recordAnswer(
  services: Services,
  explained: ExplainedAnswer,
  { asker, chat, unasked }: Asked,
  inBackground: (work: Promise<unknown>) => void,
): boolean {
  const { settings, log, notices, recorder, recentMatches, gaps, activity, servesManual } = services;
  const { answer, question, matched, failure, spaces } = explained;
  recorder.attribute(spaces, explained.steps, explained.cost);
  // A question to the asker is counted when their reply is answered.
  if (!question || answer.kind === 'clarify') return false;
  const { kind, cache, ms, usage } = answer;
  // An unasked question that gets no reply is not counted. It is a gap only if a full search found nothing.
  const isSilent = unasked && !explained.sure;
  if (isSilent && (kind !== 'not-found' || explained.unsure || (failure && failure !== 'no-key'))) {
    return false;
  }
  const counts = kind === 'curated' || !servesManual();
  if (counts && !isSilent) recorder.countAnswer(answer, spaces);
  if (counts && !isSilent && asker !== false) activity.addAnswer(question, explained);
  log.info('Answered.', { kind, cache, ms, calls: usage.calls, failure });
  log.debug('The question.', { text: question.text, matched: matched?.text });

  if (failure === 'budget') {
    const values = { budget: settings.dailyBudgetUsd ?? 0 };
    const untilMidnight = DAY - (Date.now() % DAY);
    inBackground(notices.raise({ key: `budget:${today()}`, text: 'budgetSpent', values }, untilMidnight));
  }
  if (counts && matched) inBackground(recentMatches.add(question.text, matched.text, spaces));
  const noted = counts && gaps.observe(explained, asker ?? chat);
  if (noted) inBackground(noted.catch((error) => log.error(`Cannot record a gap: ${messageOf(error)}`)));
  return true;
}
