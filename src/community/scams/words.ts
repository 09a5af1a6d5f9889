import { z } from 'zod';
import { wordList as list } from '../../text/lexicon.js';

/** The shape of config/scams.yaml. */
export const scamWordsSchema = z.object({
  titles: list,
  closingTitles: list,
  weakTitles: list,
  notTitles: list,
  invitations: list,
  contactVerbs: list,
  privatePlaces: list,
  referrals: list,
  recommendations: list,
  fillers: list,
  negations: list,
  cautions: list,
  officials: list,
  officialAccounts: list,
  asides: list,
  reportBack: list,
  claims: list,
  troubles: list,
});

export type ScamWords = z.output<typeof scamWordsSchema>;
