import type { Corpus } from '../knowledge/corpus.js';
import type { Knowledge } from '../knowledge/open.js';
import { sameSpaces } from '../knowledge/spaces/names.js';
import type { Records } from '../state/records.js';
import { UsageError } from '../platform/errors.js';
import { isWebUrl } from '../platform/url.js';
import { maskSecrets } from '../text/secrets.js';
import { shorten } from './chunking/index.js';
import type { Ingestor, IngestReport } from './ingestor.js';
import { messageLink } from './readers/telegram/links.js';
import { refusePrivateHost } from './sources/crawl/public-network.js';
import { hasQuerySecret, nameOf } from './sources/name.js';
import { sourceOptions, type SourceOptions } from './sources/options.js';
import { gitLocation } from './sources/remote/git-location.js';
import { googleLocation } from './sources/remote/google-location.js';

export interface Channel {
  id: number;
  title?: string | undefined;
  username?: string | undefined;
}

export interface Post {
  channel: Channel;
  id: number;
  /** When it was first posted, in seconds. An edit of a slip must not make an old post outrank a newer one. */
  date: number;
  markdown: string;
}

/** The sources that admins add from Telegram: channels and public sites. */
export class AddedSources {
  readonly #records: Records<SourceOptions>;
  readonly #corpus: Corpus;
  readonly #spaces: Knowledge['spaces'];
  readonly #ingestor: Ingestor;

  constructor({ corpus, spaces }: Pick<Knowledge, 'corpus' | 'spaces'>, ingestor: Ingestor) {
    this.#spaces = spaces;
    this.#records = sourceOptions(corpus);
    this.#corpus = corpus;
    this.#ingestor = ingestor;
  }

  /** The name that the site would have as a source. Throws UsageError where the address alone rules it out. */
  siteName(address: string): string {
    if (!isWebUrl(address)) throw new UsageError(`${address} is not an http or https address`);
    if (gitLocation(address) ?? googleLocation(address)) {
      throw new UsageError('a repository or a shared Google file is added with `askonce ingest`');
    }
    if (hasQuerySecret(address)) {
      throw new UsageError(
        'an address with a token or a key belongs in DOCS_PATH, where members cannot see it',
      );
    }
    const name = nameOf(address);
    refusePrivateHost(new URL(name));
    return name;
  }

  /** Rejects when the site cannot be read, and then leaves nothing behind. Without `spaces`, it stays where it is. */
  async addSite(address: string, spaces?: readonly string[]): Promise<IngestReport> {
    const name = this.siteName(address);
    const isKnown = () => this.#corpus.sourceNames().includes(name);
    const before = this.#spaces.ofSource(name);
    await this.#place(name, spaces);
    // A site that the operator ingested is not restricted by an admin's sending it again.
    const isNew = !isKnown();
    if (isNew) await this.#records.set(name, { publicOnly: true });
    try {
      const report = await this.#ingestor.ingest([name], { background: true, publicOnly: true });
      if (!isNew || this.#records.get(name)?.publicOnly) return report;
      // Without its record, later crawls would follow it to private hosts too.
      await this.#ingestor.remove(name);
      throw new UsageError('It was removed while it was being read.');
    } catch (error) {
      if (!isKnown()) {
        await this.#records.delete(name);
        await this.#place(name, before);
      }
      throw error;
    }
  }

  /** After an import, which holds the sites' addresses and not their pages. */
  async restoreSites(): Promise<IngestReport | undefined> {
    const known = this.#corpus.sourceNames();
    const missing = [...this.#records.view()].filter(
      ([name, { publicOnly }]) => publicOnly && !known.includes(name),
    );
    if (missing.length === 0) return undefined;
    return this.#ingestor.ingest(
      missing.map(([name]) => name),
      { tolerant: true },
    );
  }

  /** The name of the source that holds this channel's posts, if it is one. */
  sourceOfChannel(id: number): string | undefined {
    return [...this.#records.view()].find(([, { channel }]) => channel === id)?.[0];
  }

  /** Gives the name of its source. */
  async addChannel({ id, title = 'Channel' }: Channel, spaces?: readonly string[]): Promise<string> {
    const name = this.sourceOfChannel(id) ?? `${shorten(title)} (${id})`;
    await this.#place(name, spaces);
    await this.#records.set(name, { channel: id });
    await this.#ingestor.addUploads([], name);
    return name;
  }

  /** Adds a post, or replaces it after an edit. One of a channel that is no source is ignored. */
  async addPost({ channel, id, date, markdown }: Post): Promise<IngestReport | undefined> {
    const source = this.sourceOfChannel(channel.id);
    const [path, text] = [messageLink(channel.id, id), maskSecrets(markdown).trim()];
    if (source === undefined) return undefined;
    if (!text) {
      if (this.#corpus.content(source, path)) await this.#ingestor.remove(path, { from: source });
      return undefined;
    }
    const chunks = [{ heading: '', text, postedAt: new Date(date * 1000).toISOString().slice(0, 19) }];
    const url = messageLink(channel.id, id, channel.username);
    return this.#ingestor.addUploads(
      [{ path, content: { title: channel.title ?? source, url, chunks } }],
      source,
    );
  }

  /** Removes a source that an admin added, by its name, or one post, by its link. Tells whether there was one. */
  async remove(nameOrLink: string, mayRemove: (source: string) => boolean = () => true): Promise<boolean> {
    const wanted = URL.parse(nameOrLink)?.href ?? nameOrLink;
    const known = this.#corpus.sourceNames();
    const link = wanted.replace(/\?.*/, '');
    for (const [name, { channel, publicOnly }] of this.#records.view()) {
      if ((channel === undefined && !publicOnly) || !mayRemove(name)) continue;
      if ([nameOrLink, wanted].includes(name) || String(channel) === nameOrLink) {
        await (known.includes(name) ? this.#ingestor.remove(name) : this.#records.delete(name));
        return true;
      }
      const path = channel && messageLink(channel, Number(link.split('/').at(-1)));
      const post = path && this.#corpus.content(name, path);
      if (post && [path, post.url].includes(link)) {
        await this.#ingestor.remove(path, { from: name });
        return true;
      }
    }
    return false;
  }

  /** A source is made private before any of it is read. */
  async #place(name: string, spaces: readonly string[] | undefined): Promise<void> {
    if (spaces && !sameSpaces(spaces, this.#spaces.ofSource(name))) await this.#ingestor.place(name, spaces);
  }
}
