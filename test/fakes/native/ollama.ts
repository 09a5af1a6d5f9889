import type { IncomingMessage, ServerResponse } from 'node:http';
import { sendJson } from '../loopback-server.js';
import { ModelServer } from '../model-server.js';
import { countTokens, taskAskedIn } from '../word-model.js';

/** Ollama's own API, which the models named `ollama:` use. */
export class FakeOllama extends ModelServer {
  pulled = ['llama3.2'];
  contextLength = 4096;
  /** The tokens that stay at the front of a prompt that is cut: 5 where the model has a start token. */
  keep = 4;
  protected readonly mishapFaults = [] as const;

  protected async handle(request: IncomingMessage, raw: string, response: ServerResponse) {
    if (request.url !== '/api/chat') return response.writeHead(404).end('404 page not found');
    const { model, messages }: { model: string; messages: { content: string }[] } = JSON.parse(raw);
    const [system = '', user = ''] = messages.map(({ content }) => content);
    const call = this.begin(taskAskedIn(system), model, [user, system]);
    if (!this.pulled.includes(model)) return sendJson(response, 404, { error: `model '${model}' not found` });
    const fault = await this.admit(call, response);
    if (fault === 'overloaded') return sendJson(response, 503, { error: 'server busy, please try again.' });
    if (fault === 'hang') return;

    const text = this.textFor(call, fault);
    const { contextLength, keep } = this;
    const whole = countTokens(system + user);
    const input = whole < contextLength ? whole : contextLength - Math.floor((contextLength - keep) / 2);
    call.tokens = { input, output: countTokens(text) };
    response.writeHead(200, { 'content-type': 'application/x-ndjson' });
    const send = (content: string, more: object) =>
      response.write(`${JSON.stringify({ model, message: { role: 'assistant', content }, ...more })}\n`);
    for await (const piece of this.piecesOf(text)) send(piece, { done: false });
    send('', { done: true, done_reason: 'stop', prompt_eval_count: input, eval_count: call.tokens.output });
    response.end();
  }
}
