export interface GoogleLocation {
  /** One spelling of the link, which is also what citations open. */
  name: string;
  download: URL;
  format: 'docx' | 'xlsx';
}

const SHARED =
  /^(?:\/a\/[^/]+)?\/(document|spreadsheets)(?:\/u\/\d+)?\/d\/(e\/)?([\w-]{20,})(?:\/(edit|view|preview|htmlview|mobilebasic|pubhtml)?)?$/;

/** A link to a Google Doc or Sheet, which its path tells. A published Doc is an ordinary page, and is not one. */
export function googleLocation(location: string): GoogleLocation | undefined {
  const url = /^https?:\/\//i.test(location) ? URL.parse(location) : null;
  const [, kind, published = '', id] = SHARED.exec(url?.pathname ?? '') ?? [];
  if (!url || !id || (published && kind === 'document')) return undefined;
  const format = kind === 'document' ? 'docx' : 'xlsx';
  const base = `${url.origin}/${kind}/d/${published}${id}/`;
  const link = new URL(published ? 'pubhtml' : 'edit', base);
  const download = new URL(published ? `pub?output=${format}` : `export?format=${format}`, base);
  // Older files open only with this part of their link.
  const key = url.searchParams.get('resourcekey');
  for (const address of key ? [link, download] : []) address.searchParams.set('resourcekey', key!);
  return { name: link.href, download, format };
}
