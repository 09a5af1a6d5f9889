import type { Asker } from '../knowledge/scope.js';
import type { Services } from '../services.js';
import { incidentsAbout } from './incident-notice.js';

/** `on-topic` is worth a model's call. `off-topic` is a real question that the documents do not touch. */
export type Triage = 'on-topic' | 'off-topic' | 'chatter';

const LONGEST_UNASKED = 1000;

export function triage(services: Services, text: string, asker: Asker): Triage {
  const { pipeline, reader } = services;
  const { forms } = reader;
  if (text.length > LONGEST_UNASKED || !forms.asks(text) || forms.isChatter(text)) return 'chatter';
  if (pipeline.isOnTopic(text, asker) || incidentsAbout(services, asker, text).length > 0) return 'on-topic';
  return forms.isPlainQuestion(reader.question(text).text) ? 'off-topic' : 'chatter';
}
