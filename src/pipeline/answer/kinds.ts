export const ANSWER_KINDS = [
  'generated',
  'extracted',
  'curated',
  'not-found',
  'small-talk',
  'clarify',
] as const;
