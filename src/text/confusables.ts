import { remove } from 'confusables';
import { withoutInvisible } from './addresses.js';

/**
 * Equal for texts that look alike, such as "Support", "Supp0rt" and "Ѕuрроrt". It is for comparing, and never for
 * showing: other scripts come out as nonsense.
 */
export const skeleton = (text: string): string =>
  remove(withoutInvisible(text).normalize('NFKC'))
    .toLowerCase()
    // The table leaves ASCII as it is.
    .replace(/[l1]/g, 'i')
    .replaceAll('0', 'o')
    .replaceAll('rn', 'm')
    .replaceAll('vv', 'w');

/** A capital may look like another letter than its small form does, as Greek Ν and ν do. */
export const skeletons = (text: string): string[] => [
  ...new Set([skeleton(text), skeleton(text.toLowerCase())]),
];
