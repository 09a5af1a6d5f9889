import type { Assistant } from '../../src/assistant.js';
import { openPort } from '../../src/http/port.js';
import { httpListener, type HttpOptions } from '../../src/http/server.js';

/** The HTTP door in this process. */
export async function serveHttp(assistant: Assistant, options: HttpOptions & { port: number }) {
  const http = await openPort(options.port, assistant.settings.host);
  http.serve(httpListener(assistant, options));
  return http;
}
