import { hash } from 'node:crypto';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';

export interface Page {
  body?: string | Uint8Array;
  status?: number;
  /** HTML unless given. */
  type?: string;
  headers?: Record<string, string>;
  /** Breaks the connection instead of answering. */
  drop?: boolean;
}

export interface FakeSite {
  origin: string;
  /** By path and query. Change it between crawls; what is not here is a 404. */
  pages: Map<string, Page | string | (() => Page | Promise<Page>)>;
  requests: { path: string; status: number }[];
  mostAtOnce: number;
  close(): Promise<void>;
}

export function htmlPage(title: string, ...links: string[]): string {
  const nav = links.map((link) => `<a href="${link}">More</a>`).join('');
  return `<!doctype html><title>${title}</title><nav>${nav}</nav><main><h1>${title}</h1><p>About ${title}.</p></main>`;
}

/** A site on 127.0.0.1 that honours If-Modified-Since for pages with a date, and gives the others an ETag. */
export async function startSite(pages: Record<string, Page | string> = {}): Promise<FakeSite> {
  let active = 0;
  const server = createServer(async (request, response) => {
    site.mostAtOnce = Math.max(site.mostAtOnce, ++active);
    const path = request.url ?? '';
    const found = site.pages.get(path) ?? { status: 404 };
    const page =
      typeof found === 'string' ? { body: found } : typeof found === 'function' ? await found() : found;
    active--;
    if (page.drop) return void request.socket.destroy();

    const modified = page.headers?.['last-modified'];
    const etag = `"${hash('sha256', page.body ?? '')}"`;
    const fresh = modified
      ? request.headers['if-modified-since'] === modified
      : request.headers['if-none-match'] === etag;
    const status = page.status ?? (fresh ? 304 : 200);
    site.requests.push({ path, status });
    response.writeHead(status, {
      'content-type': page.type ?? 'text/html',
      ...(!modified && { etag }),
      ...page.headers,
    });
    response.end(status === 304 ? undefined : page.body);
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));

  const site: FakeSite = {
    origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    pages: new Map(Object.entries(pages)),
    requests: [],
    mostAtOnce: 0,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
  return site;
}
