const POINTER = /^version https:\/\/(?:git-lfs|hawser)\.github\.com\/spec\/v\d+\s[^]*?\boid sha256:/;
const LONGEST_POINTER_BYTES = 1024;

export const LFS_POINTER =
  'it is only a Git LFS pointer; run `git lfs pull` in a clone, and ingest that folder';

/** What a repository holds in place of a file that Git LFS stores. */
export const isLfsPointer = (bytes: Uint8Array): boolean =>
  bytes.length <= LONGEST_POINTER_BYTES && POINTER.test(new TextDecoder().decode(bytes));
