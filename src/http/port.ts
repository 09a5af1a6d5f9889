import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { messageOf } from '../platform/errors.js';
import { SECOND, within } from '../platform/time.js';

export interface OpenPort {
  port: number;
  /** Gives all later requests to this listener. */
  serve(listener: RequestListener): void;
  /** Finishes the requests in hand. */
  close(): Promise<void>;
}

const STARTING = 'The bot is starting.';

const refuseAsStarting: RequestListener = (request, response) => {
  const body = /^\/health(\?|$)/.test(request.url ?? '')
    ? { status: 'unavailable', problems: { start: STARTING } }
    : { error: STARTING };
  response
    .writeHead(503, { 'content-type': 'application/json', 'retry-after': '1' })
    .end(JSON.stringify(body));
};

/** Listens before there is anything to serve, since a host gives up on a deploy whose port stays shut. */
export async function openPort(port: number, host: string): Promise<OpenPort> {
  let listener = refuseAsStarting;
  const server = createServer(
    { requestTimeout: 30 * SECOND, keepAliveTimeout: 65 * SECOND },
    (request, response) => listener(request, response),
  );
  await once(server.listen(port, host), 'listening').catch((error) => {
    throw new Error(`Cannot listen on ${host}:${port}. Check PORT and HOST. (${messageOf(error)})`);
  });
  const close = async () => {
    // A kept-alive connection falls idle only after its last response.
    const sweep = setInterval(() => server.closeIdleConnections(), 20);
    await within(25 * SECOND, new Promise((closed) => server.close(closed))).catch(() =>
      server.closeAllConnections(),
    );
    clearInterval(sweep);
  };
  let closed: Promise<void> | undefined;
  return {
    port: (server.address() as AddressInfo).port,
    serve: (next) => void (listener = next),
    close: () => (closed ??= close()),
  };
}
