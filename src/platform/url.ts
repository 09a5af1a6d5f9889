/** Whether a location names a web address and not a path. It may still be malformed. */
export const isWebUrl = (location: string): boolean => /^https?:\/\//i.test(location);
