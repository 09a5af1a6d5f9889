/** An answer that an admin wrote. */
export interface CuratedAnswer {
  id: string;
  question: string;
  answer: string;
  by: string;
  at: number;
  /** Empty for an answer that is shared. */
  spaces: string[];
  /** For one that expires: the last day on which it is given, and the moment at which that day ends. */
  lastDay?: string;
  expiresAt?: number;
}

/** By question hash. */
export type CuratedView = ReadonlyMap<string, CuratedAnswer>;

/** The corrections at one moment, by question hash. */
export interface CorrectionsView {
  wasUnlinked(hash: string): boolean;
  areUnlinked(a: string, b: string): boolean;
  /** Goes into the answer's keys. */
  evictedAt(hash: string): number | undefined;
}
