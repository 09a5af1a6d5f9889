import { unescape } from 'node:querystring';
import type { Content } from '../../../knowledge/passage.js';

const SECRET_NAME =
  /(?:token|secret|passw(?:or)?d|passcode|signature|credentials?|(?:api|access|auth|private|license|subscription|share|rl)[-_]?key|[-_]bypass)$|^(?:key|sig|auth|authorization|jwt|pass|pwd?|hmac|session|session[-_]?id|phpsessid|access[-_]?code)$/i;
const SIGNATURE = /(?:^sig|signature)$/i;
/**
 * The parameters that accompany a signature from Amazon, Google or Azure. They change with each new link, and name the
 * account.
 */
const SIGNED_ALONG =
  /^(?:x-(?:amz|goog)-.+|expires|policy|key-?pair-id|keyname|awsaccesskeyid|googleaccessid|s[eiprstv]|s(?:ip|pr|rt|dd)|sk(?:oid|tid|[estv]))$/i;
/** In a link on a page, a shorter value is more likely a choice, as in `?token=ETH` or `?key=billing`. */
const SHORTEST_FOUND_SECRET = 16;
const ADDRESS_WITH_QUERY = /https?:\/\/[^\s<>()"'`?]{1,2000}\?[^\s<>()"'`]{0,4000}[^\s<>()"'`.,;]/g;

interface Parameter {
  written: string;
  name: string;
  value: string;
}

function parametersOf(address: string): Parameter[] {
  const query = /^[^?#]*\?([^#]*)/.exec(address)?.[1];
  return (query?.split('&') ?? []).map((written) => {
    const [name = '', ...value] = unescape(written).split('=');
    return { written, name, value: value.join('=') };
  });
}

const looksSecret = ({ name, value }: Parameter): boolean => value !== '' && SECRET_NAME.test(name);

function without(address: string, isSecret: (parameter: Parameter) => boolean): string {
  const all = parametersOf(address);
  const secrets = all.filter(isSecret);
  if (secrets.length === 0) return address;
  const isSigned = secrets.some(({ name }) => SIGNATURE.test(name));
  const kept = all.filter((one) => !secrets.includes(one) && !(isSigned && SIGNED_ALONG.test(one.name)));
  const query = kept.map(({ written }) => written).join('&');
  return address.replace(/\?[^#]*/, () => query && `?${query}`);
}

/** An address without the tokens, keys and signatures in its query. It need not be well formed. */
export const withoutQuerySecrets = (address: string): string => without(address, looksSecret);

/**
 * Keeps the secrets of a site's address, and of the links behind it, for the requests of one crawl. Everything else
 * knows a page by its address without them. A site that needs no secret is public, so its links stay as they are.
 */
export class UrlSecrets {
  readonly #own: Parameter[];
  /** The values that cannot be ordinary words, and so are hidden wherever they stand. */
  readonly #opaque: string[];
  readonly #full = new Map<string, URL>();

  constructor(start: URL) {
    this.#own = parametersOf(start.href).filter(looksSecret);
    this.#opaque = this.#own
      .filter(({ value }) => value.length >= 8 && /[a-z]\d+[a-z]|[a-z][A-Z].*\d|\d{8}/.test(value))
      .flatMap(({ written, value }) => [written.slice(written.indexOf('=') + 1), value]);
    if (this.#own.length > 0) this.#full.set(withoutQuerySecrets(start.href), start);
  }

  /** A page's address without its secrets. `reveal` gives back the first full address that was seen for it. */
  conceal(url: URL): URL {
    const concealed = this.#concealed(url.href);
    if (concealed === url.href) return url;
    if (!this.#full.has(concealed)) this.#full.set(concealed, url);
    return new URL(concealed);
  }

  reveal(url: URL): URL {
    return this.#full.get(url.href) ?? url;
  }

  isNeededFor(address: string): boolean {
    return this.#full.has(address);
  }

  /** A page often repeats the token in its links, and may print it. */
  scrub(content: Content): Content {
    if (this.#own.length === 0) return content;
    const clean = (text: string) =>
      this.#opaque.reduce(
        (rest, secret) => rest.replaceAll(secret, '[redacted]'),
        text.replace(ADDRESS_WITH_QUERY, (address) => this.#concealed(address)),
      );
    return {
      title: clean(content.title),
      url: content.url && this.#concealed(content.url),
      chunks: content.chunks.map((chunk) => ({
        ...chunk,
        heading: clean(chunk.heading),
        text: clean(chunk.text),
        ...(chunk.url && { url: this.#concealed(chunk.url) }),
      })),
    };
  }

  #concealed(address: string): string {
    if (this.#own.length === 0) return address;
    return without(address, (parameter) => {
      const { name, value } = parameter;
      return (
        (looksSecret(parameter) && value.length >= SHORTEST_FOUND_SECRET) ||
        this.#opaque.some((secret) => value.includes(secret)) ||
        // The second form is an address inside another, as in a link to the sign-in page.
        this.#own.some(
          (own) => (own.name === name && own.value === value) || value.includes(`${own.name}=${own.value}`),
        )
      );
    });
  }
}
