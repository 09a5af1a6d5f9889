import type { Asker } from '../knowledge/scope.js';
import type { Services } from '../services.js';

/** `on-topic` is worth a model's call. `off-topic` is a real question that the documents do not touch. */
export type Triage = 'on-topic' | 'off-topic' | 'chatter';

const LONGEST_UNASKED = 1000;

export function triage({ pipeline, reader }: Services, text: string, asker: Asker): Triage {
  const { forms } = reader;
  if (text.length > LONGEST_UNASKED || !forms.asks(text) || forms.isChatter(text)) return 'chatter';
  if (pipeline.isOnTopic(text, asker)) return 'on-topic';
  return forms.isPlainQuestion(reader.question(text).text) ? 'off-topic' : 'chatter';
}
