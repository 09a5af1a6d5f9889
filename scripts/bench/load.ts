import { connect } from 'node:net';
import { API_TOKEN } from '../../test/rigs/environment.js';

/**
 * Posts `count` queries to a loopback port over kept-alive connections. It speaks raw HTTP, because a real client
 * would cost more than the server under test.
 */
export async function postQueries(
  port: number,
  count: number,
  connections: number,
  queryOf: (n: number) => string,
): Promise<void> {
  let sent = 0;
  const run = () =>
    new Promise<void>((resolve, reject) => {
      const socket = connect(port, '127.0.0.1').setNoDelay().setEncoding('latin1').setTimeout(60_000);
      const send = () => {
        if (sent === count) return void socket.end(resolve);
        const body = JSON.stringify({ query: queryOf(sent++) });
        socket.write(
          `POST /query HTTP/1.1\r\nhost: bench\r\nauthorization: Bearer ${API_TOKEN}\r\ncontent-length: ${Buffer.byteLength(body)}\r\n\r\n${body}`,
        );
      };
      let received = '';
      socket
        .on('connect', send)
        .on('error', reject)
        .on('timeout', () => socket.destroy(new Error('No response.')));
      socket.on('data', (chunk) => {
        received += chunk;
        const length = Number(/content-length: (\d+)\r/i.exec(received)?.[1]);
        if (!(received.length >= received.indexOf('\r\n\r\n') + 4 + length)) return;
        if (!received.startsWith('HTTP/1.1 200')) return void socket.destroy(new Error(received));
        received = '';
        send();
      });
    });
  await Promise.all(Array.from({ length: connections }, run));
}
