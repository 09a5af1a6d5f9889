import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { listenOnLoopback } from '../rigs/ports.js';

export function sendJson(response: ServerResponse, status: number, body: unknown) {
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
}

/** What the stand-ins share: a port on 127.0.0.1, whole request bodies, and a close that does not wait. */
export abstract class LoopbackServer {
  url = '';
  readonly #server = createServer((request, response) => {
    buffer(request)
      .then((body) => this.handle(request, body.toString(), response))
      .catch((error) =>
        response.headersSent ? response.destroy() : sendJson(response, 500, { standInError: String(error) }),
      );
  });

  protected abstract handle(
    request: IncomingMessage,
    body: string,
    response: ServerResponse,
  ): Promise<unknown>;

  async listen(port = 0): Promise<this> {
    this.#server.keepAliveTimeout = 120_000;
    this.url = `http://127.0.0.1:${await listenOnLoopback(this.#server, port)}`;
    return this;
  }

  async close() {
    const closed = new Promise((resolve) => this.#server.close(resolve));
    this.#server.closeAllConnections();
    await closed;
  }
}
