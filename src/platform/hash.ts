import { hash } from 'node:crypto';

/** SHA-256 of the parts as JSON, so that no two lists of parts run together. */
export function sha256(...parts: unknown[]): string {
  return hash('sha256', JSON.stringify(parts));
}
