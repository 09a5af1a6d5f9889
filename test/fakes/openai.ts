import type { IncomingMessage, ServerResponse } from 'node:http';
import { sendJson } from './loopback-server.js';
import { ModelServer, type Call } from './model-server.js';
import { countTokens, embedWords, taskOf } from './word-model.js';

interface ChatBody {
  model: string;
  messages: { role: string; content: string }[];
  stream?: boolean;
  stream_options?: { include_usage?: boolean };
}

const REFUSALS: Record<string, [status: number, code: string]> = {
  'bad-key': [401, 'invalid_api_key'],
  'no-credit': [429, 'insufficient_quota'],
  retired: [404, 'model_not_found'],
  'per-minute': [429, 'rate_limit_exceeded'],
  overloaded: [503, 'server_error'],
};

/** An OpenAI-compatible server, with a rerank endpoint in the Cohere and Jina style. */
export class FakeOpenAi extends ModelServer {
  authorization: string | undefined;

  protected async handle(request: IncomingMessage, raw: string, response: ServerResponse) {
    this.authorization = request.headers.authorization;
    const body = JSON.parse(raw);
    if (request.url === '/v1/chat/completions') return this.#chat(body, response);
    if (request.url === '/v1/embeddings') return this.#embed(body, response);
    if (request.url !== '/v1/rerank') {
      return sendJson(response, 404, { error: { message: 'No such route.' } });
    }
    if ((await this.#faultOf(this.begin('rerank', body.model, body.documents), response)) === 'ended') return;
    // The last document wins, which no other ranking here would say.
    sendJson(response, 200, {
      results: body.documents.map((_: string, index: number) => ({ index, relevance_score: index / 10 })),
    });
  }

  async #faultOf(call: Call, response: ServerResponse) {
    const fault = await this.fault(call);
    const [status, code] = REFUSALS[fault ?? ''] ?? [];
    if (fault === 'per-minute') response.setHeader('retry-after', this.retryDelaySeconds);
    if (status) sendJson(response, status, { error: { message: 'Refused.', type: code, code } });
    if (fault === 'drop') response.destroy();
    if (fault === 'not-json') response.end('<html>A proxy speaks.</html>');
    return status || fault === 'hang' || fault === 'drop' || fault === 'not-json' ? 'ended' : fault;
  }

  async #embed(
    body: { model: string; input: string | string[]; dimensions?: number; encoding_format?: string },
    response: ServerResponse,
  ) {
    const call = this.begin('embed', body.model, [body.input].flat());
    if ((await this.#faultOf(call, response)) === 'ended') return;
    const encode = (values: number[]) =>
      body.encoding_format === 'base64'
        ? Buffer.from(Float32Array.from(values).buffer).toString('base64')
        : values;
    const data = call.texts.map((text, index) => ({
      index,
      embedding: encode(embedWords(text, body.dimensions ?? 384)),
    }));
    sendJson(response, 200, { data, usage: { total_tokens: countTokens(call.texts.join('')) } });
  }

  async #chat({ model, messages, stream, stream_options }: ChatBody, response: ServerResponse) {
    const [system = '', user = ''] = messages.map(({ content }) => content);
    const call = this.begin(taskOf(JSON.parse(/this schema: (.*)$/.exec(system)?.[1] ?? '{}')), model, [
      user,
      system,
    ]);
    const fault = await this.#faultOf(call, response);
    if (fault === 'ended') return;
    const text = fault === 'blocked' ? '' : this.textFor(call, fault);
    const { input, output } = (call.tokens = {
      input: countTokens(system + user),
      output: countTokens(text),
    });
    const usage = { prompt_tokens: input, completion_tokens: output, total_tokens: input + output };
    const finish_reason = fault === 'cut-off' ? 'length' : fault === 'blocked' ? 'content_filter' : 'stop';
    const head = { id: 'chatcmpl-1', created: 1, model };
    if (!stream) {
      const choices = [{ index: 0, message: { role: 'assistant', content: text }, finish_reason }];
      return sendJson(response, 200, { ...head, object: 'chat.completion', choices, usage });
    }

    response.writeHead(200, { 'content-type': 'text/event-stream' });
    const send = (data: object) =>
      new Promise((sent) =>
        response.write(
          `data: ${JSON.stringify({ ...head, object: 'chat.completion.chunk', ...data })}\n\n`,
          sent,
        ),
      );
    for await (const content of this.piecesOf(text)) {
      await send({ choices: [{ index: 0, delta: { role: 'assistant', content }, finish_reason: null }] });
      if (fault === 'stream-drop') return response.destroy();
      if (fault === 'stream-unfinished') return response.end();
    }
    await send({ choices: [{ index: 0, delta: { role: 'assistant' }, finish_reason }] });
    if (stream_options?.include_usage) await send({ choices: [], usage });
    response.end('data: [DONE]\n\n');
  }
}
