/** Whether a location names a web address and not a path. It may still be malformed. */
export const isWebUrl = (location: string): boolean => /^https?:\/\//i.test(location);

/** For a message. It also works on a URL that is malformed, as one with a slash in its password is. */
export const withoutCredentials = (location: string): string => location.replace(/(?<=^[\w+]+:\/\/).*@/s, '');
