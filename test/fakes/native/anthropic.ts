import type { IncomingMessage, ServerResponse } from 'node:http';
import { sendJson } from '../loopback-server.js';
import { ModelServer } from '../model-server.js';
import { countTokens, taskAskedIn } from '../word-model.js';

type Content = string | { text?: string }[];

interface MessagesBody {
  model: string;
  max_tokens?: number;
  system?: Content;
  messages: { role: string; content: Content }[];
  stream?: boolean;
  temperature?: number;
}

type AnthropicFault = 'own-limit' | 'workspace-limit' | 'tier-cap';

const INVALID = 'invalid_request_error';
const REFUSALS: Record<string, [status: number, type: string, message: string, details?: object]> = {
  'bad-key': [401, 'authentication_error', 'invalid x-api-key'],
  retired: [404, 'not_found_error', 'model: claude-2'],
  'no-credit': [400, INVALID, 'Your credit balance is too low to access the Anthropic API.'],
  'own-limit': [400, INVALID, 'You have reached your specified API usage limits.'],
  'workspace-limit': [400, INVALID, 'You have reached your specified workspace API usage limits.'],
  'tier-cap': [429, 'rate_limit_error', 'Refused.', { error_code: 'enforced_spend_limit_reached' }],
  'per-minute': [429, 'rate_limit_error', 'This request would exceed your rate limit.'],
  overloaded: [529, 'overloaded_error', 'Overloaded'],
};
const STOP_REASONS: Record<string, string> = { 'cut-off': 'max_tokens', blocked: 'refusal' };

const textOf = (content: Content = '') =>
  typeof content === 'string' ? content : content.map(({ text = '' }) => text).join('');

/** Anthropic's Messages API, and the description of one model. */
export class FakeAnthropic extends ModelServer<AnthropicFault> {
  /** The last request for a message, as it came. */
  lastBody: Partial<MessagesBody> = {};
  /** When each deprecated model retires. */
  retirements: Record<string, string> = {};
  protected readonly mishapFaults = ['cut-off'] as const;

  protected async handle(request: IncomingMessage, raw: string, response: ServerResponse) {
    const refuse = (status: number, type: string, message: string, details?: object) =>
      sendJson(response, status, { type: 'error', error: { type, message, details } });
    if (!request.headers['x-api-key'] && !request.headers.authorization) {
      return refuse(...REFUSALS['bad-key']!);
    }
    if (!request.headers['anthropic-version']) return refuse(400, INVALID, 'anthropic-version is required');
    const id = /^\/v1\/models\/(.+)$/.exec(request.url ?? '')?.[1];
    if (id) return sendJson(response, 200, { type: 'model', id, retires_at: this.retirements[id] ?? null });
    if (request.url !== '/v1/messages') return refuse(404, 'not_found_error', 'Not found');

    const body: MessagesBody = (this.lastBody = JSON.parse(raw));
    if (!body.max_tokens) return refuse(400, INVALID, 'max_tokens: Field required');
    const [system, user] = [textOf(body.system), textOf(body.messages[0]?.content)];
    const call = this.begin(taskAskedIn(system), body.model, [user, system]);
    const fault = await this.admit(call, response);
    const refusal = REFUSALS[fault ?? ''];
    if (refusal) return refuse(...refusal);
    if (fault === 'hang') return;

    const text = this.textFor(call, fault);
    call.tokens = { input: countTokens(system + user), output: countTokens(text) };
    const usage = { input_tokens: call.tokens.input, output_tokens: call.tokens.output };
    const head = { id: 'msg_1', type: 'message', role: 'assistant', model: body.model };
    const stop = { stop_reason: STOP_REASONS[fault ?? ''] ?? 'end_turn', stop_sequence: null };
    if (!body.stream) {
      return sendJson(response, 200, { ...head, ...stop, content: [{ type: 'text', text }], usage });
    }

    response.writeHead(200, { 'content-type': 'text/event-stream' });
    const send = (type: string, data: object = {}) =>
      response.write(`event: ${type}\ndata: ${JSON.stringify({ type, ...data })}\n\n`);
    send('message_start', { message: { ...head, content: [], usage: { ...usage, output_tokens: 1 } } });
    send('content_block_start', { index: 0, content_block: { type: 'text', text: '' } });
    for await (const piece of this.piecesOf(text)) {
      send('content_block_delta', { index: 0, delta: { type: 'text_delta', text: piece } });
    }
    send('content_block_stop', { index: 0 });
    send('message_delta', { delta: stop, usage: { output_tokens: usage.output_tokens } });
    send('message_stop');
    response.end();
  }
}
