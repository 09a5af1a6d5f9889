import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { connect, type Socket } from 'node:net';
import { join } from 'node:path';
import { createServer as createTlsServer } from 'node:tls';
import { listenOnLoopback } from '../rigs/ports.js';
import { closing, tempFolder } from '../rigs/scope.js';

/** The files of a self-signed certificate. `names` is as in openssl: `DNS:localhost,IP:127.0.0.1`. */
export function selfSigned(names: string) {
  const folder = tempFolder();
  const [key, certificate] = [join(folder, 'key.pem'), join(folder, 'certificate.pem')];
  const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj /CN=test -addext subjectAltName=${names}`;
  execFileSync('openssl', [...request.split(' '), '-keyout', key, '-out', certificate], { stdio: 'ignore' });
  return { key, certificate };
}

/** Joins a socket to a port on loopback, and delays each direction by `delayMs`. */
export function relay(near: Socket, port: number, delayMs = 0): void {
  const far = connect(port, '127.0.0.1');
  for (const [from, to] of [
    [near, far],
    [far, near],
  ] as const) {
    from.on('data', (chunk) => setTimeout(() => to.write(chunk), delayMs));
    from.on('error', () => {}).on('close', () => setTimeout(() => to.end(), delayMs));
  }
}

/** A proxy that wants a password, and is the only way to the `hosts`: it gives each a certificate and its server. */
export async function startProxy(hosts: Record<string, string>) {
  const { key, certificate } = selfSigned(
    Object.keys(hosts)
      .map((host) => `DNS:${host}`)
      .join(),
  );
  const origins = createTlsServer({ key: readFileSync(key), cert: readFileSync(certificate) }, (socket) => {
    const { servername } = socket as { servername?: string };
    relay(socket, Number(new URL(hosts[servername!]!).port));
  });
  const tunnels: string[] = [];
  const proxy = createServer().on('connect', ({ url, headers }, socket) => {
    if (headers['proxy-authorization'] !== `Basic ${btoa('bot:p@ss')}`) {
      return void socket.end('HTTP/1.1 407 No\r\n\r\n');
    }
    tunnels.push(url!);
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    origins.emit('connection', socket);
  });
  const port = await listenOnLoopback(closing(proxy));
  return { url: `http://bot:p%40ss@127.0.0.1:${port}`, certificate, tunnels };
}
