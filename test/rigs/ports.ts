import { once } from 'node:events';
import { createServer, type AddressInfo, type Server } from 'node:net';

export async function listenOnLoopback(server: Server, port = 0): Promise<number> {
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return (server.address() as AddressInfo).port;
}

/** A port that was free just now, from below the range that the system hands out to other sockets. */
export async function freePort(): Promise<number> {
  for (;;) {
    const server = createServer();
    const port = await listenOnLoopback(server, 11_000 + Math.floor(Math.random() * 9000)).catch(() => 0);
    if (port) return new Promise((resolve) => server.close(() => resolve(port)));
  }
}
