import type { IncomingMessage, ServerResponse } from 'node:http';
import { sendJson } from './loopback-server.js';
import { mediaTokens, type SentMedia } from './media.js';
import { ModelServer, type Call } from './model-server.js';
import { countTokens, embedWords, taskAskedIn } from './word-model.js';

interface Part {
  text?: string;
  image_url?: { url: string };
}

interface ChatBody {
  model: string;
  messages: { role: string; content: string | Part[] }[];
  stream?: boolean;
  stream_options?: { include_usage?: boolean };
  response_format?: { type: string; json_schema?: { strict?: boolean; schema?: object } };
  reasoning_effort?: string;
  max_tokens?: number;
  max_completion_tokens?: number;
  temperature?: number;
}

/** What some server or model refuses with a 400, in the words that it uses. */
const UNSUPPORTED = {
  json_schema: 'This response_format type is unavailable now',
  json_object: "'response_format.type' must be 'json_schema' or 'text'",
  max_tokens:
    "Unsupported parameter: 'max_tokens' is not supported with this model. Use 'max_completion_tokens' instead.",
  max_completion_tokens: 'Unrecognized request argument supplied: max_completion_tokens',
  temperature: "Unsupported value: 'temperature' does not support 0 with this model.",
  reasoning_effort: 'Unrecognized request argument supplied: reasoning_effort',
};

const FINISH_REASONS: Record<string, string> = {
  'cut-off': 'length',
  'unknown-finish': 'insufficient_system_resource',
  blocked: 'content_filter',
};

const REFUSALS: Record<string, [status: number, code: string, message?: string]> = {
  'bad-key': [401, 'invalid_api_key'],
  'no-credit': [429, 'insufficient_quota'],
  retired: [404, 'model_not_found', 'The model does not exist or you do not have access to it.'],
  'per-minute': [429, 'rate_limit_exceeded'],
  'per-day': [429, 'rate_limit_exceeded'],
  'bare-429': [429, 'too_many_requests', 'Too many requests.'],
  'large-batch': [413, 'validation', 'batch size is larger than the maximum allowed batch size'],
  'bad-passage': [500, 'server_error', 'input is too large to process. increase the physical batch size'],
  'small-context': [
    400,
    'context_length_exceeded',
    "The messages exceed this model's maximum context length.",
  ],
  overloaded: [503, 'server_error'],
};

/** An OpenAI-compatible server, with a rerank endpoint in the Cohere and Jina style, or Voyage's for its models. */
export class FakeOpenAi extends ModelServer {
  authorization: string | undefined;
  /** The last chat request, as it came. */
  lastBody: Partial<ChatBody> = {};
  /** Fields and reply formats that this server does not take. */
  unsupported: (keyof typeof UNSUPPORTED)[] = [];
  /** Counts no more of a prompt than this, as Ollama does when it drops the rest. */
  truncatesAt = Infinity;
  /** The message of an error that has no wording of its own. */
  refusal = 'Refused.';
  /** The status with which a model that has no vision refuses a picture: 400, 404 or 500, by the server. */
  blind: number | undefined;
  /** Whether it serves /audio/transcriptions, which Ollama does not. */
  transcribes = true;
  /** The body of a 429 with which every call is refused, for a fault of billing. */
  billingError: { message: string; type: string | null; code: string | null } | undefined;
  /** The models that it lists as ending. Undefined: it has no list. */
  shutdownDates: Record<string, string> | undefined = {};
  protected readonly mishapFaults = ['unknown-finish'] as const;

  protected async handle(request: IncomingMessage, raw: string, response: ServerResponse) {
    if (request.url === '/v1/models') return this.#list(response);
    this.authorization = request.headers.authorization;
    if (request.url === '/v1/audio/transcriptions') return this.#transcribe(request, raw, response);
    const body = JSON.parse(raw);
    if (request.url === '/v1/chat/completions') return this.#chat(body, response);
    if (request.url === '/v1/embeddings') return this.#embed(body, response);
    if (request.url !== '/v1/rerank') return response.writeHead(404).end('404 page not found');
    if (/^rerank-\d/.test(body.model) && 'top_n' in body) {
      return sendJson(response, 400, { detail: "Argument 'top_n' is not supported by our API" });
    }
    const call = this.begin('rerank', body.model, body.documents);
    if ((await this.#faultOf(call, response)) === 'ended') return;
    // The last document wins, which no other ranking here would say.
    sendJson(response, 200, {
      [this.diceFor(call, 'field')?.chance(0.5) ? 'data' : 'results']: call.texts.map((_, index) => ({
        index,
        relevance_score: index / 10,
      })),
    });
  }

  #list(response: ServerResponse) {
    if (!this.shutdownDates) return response.writeHead(404).end('404 page not found');
    const ending = Object.entries(this.shutdownDates).map(([id, shutdown_date]) => ({ id, shutdown_date }));
    sendJson(response, 200, { object: 'list', data: [{ id: 'lasting', shutdown_date: null }, ...ending] });
  }

  async #faultOf(call: Call, response: ServerResponse) {
    if (this.billingError) {
      sendJson(response, 429, { error: this.billingError });
      return 'ended';
    }
    const fault = await this.admit(call, response);
    const [status, code, usual = this.refusal] = REFUSALS[fault ?? ''] ?? [];
    let message = usual;
    if (fault === 'per-minute' || fault === 'per-day') {
      const { unit, per, limit, retryMs } = this.violationsOf(call, fault).at(-1)!;
      const counted = unit === 'tokens' ? 'tokens' : 'requests';
      const period = per === 'day' ? 'day' : 'min';
      const short = `${counted[0]}p${period[0]}`.toUpperCase();
      message = `Rate limit reached for ${call.model} on ${counted} per ${period} (${short}): Limit ${limit}.`;
      response.setHeader('retry-after', retryMs / 1000);
    }
    if (status) sendJson(response, status, { error: { message, type: code, code } });
    if (fault === 'drop') response.destroy();
    if (fault === 'not-json') response.end('<html>A proxy speaks.</html>');
    return status || fault === 'hang' || fault === 'drop' || fault === 'not-json' ? 'ended' : fault;
  }

  async #transcribe(request: IncomingMessage, raw: string, response: ServerResponse) {
    if (!this.transcribes) return response.writeHead(404).end('404 page not found');
    const headers = { 'content-type': request.headers['content-type'] ?? '' };
    const form = await new Response(raw, { headers }).formData();
    const [file, model] = [form.get('file'), form.get('model')];
    if (typeof model !== 'string') return refuse(response, 400, 'You must provide a model parameter.');
    if (!(file instanceof File) || !/\.(flac|m4a|mp3|mp4|mpeg|mpga|ogg|wav|webm)$/.test(file.name)) {
      return refuse(response, 400, 'Invalid file format.');
    }
    const call = this.begin('read', model, [], {
      mimeType: file.type,
      bytes: Buffer.from(await file.arrayBuffer()),
    });
    const fault = await this.#faultOf(call, response);
    if (fault !== 'ended') sendJson(response, 200, { text: this.textFor(call, fault) });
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
      // Gemini's OpenAI route leaves out an index of 0.
      index: index === 0 && this.diceFor(call, 'index') ? undefined : index,
      embedding: encode(embedWords(text, body.dimensions ?? 384)),
    }));
    sendJson(response, 200, { data, usage: { total_tokens: countTokens(call.texts.join('')) } });
  }

  async #chat(body: ChatBody, response: ServerResponse) {
    this.lastBody = body;
    const { model, messages, stream, stream_options, response_format: format } = body;
    const [system = '', user = ''] = messages.map(({ content }) =>
      typeof content === 'string' ? content : content.map(({ text = '' }) => text).join(''),
    );
    const parts = messages.flatMap(({ content }) => (typeof content === 'string' ? [] : content));
    const media = pictureIn(parts);
    if (!media && parts.some(({ text }) => text === undefined)) {
      return refuse(response, 400, 'invalid message format');
    }
    const call = this.begin(taskAskedIn(system), model, [user, system], media);
    if (media && this.blind) return refuse(response, this.blind, 'This model does not support image input.');
    const refused = this.unsupported.find((name) => name in body || name === format?.type);
    const message = refused ? UNSUPPORTED[refused] : flawOfStrictSchema(format?.json_schema);
    if (message) return refuse(response, 400, message);
    let fault = await this.#faultOf(call, response);
    if (fault === 'ended') return;
    const thoughts = await this.think(body.reasoning_effort);
    if (thoughts >= (body.max_completion_tokens ?? body.max_tokens ?? Infinity)) fault = 'cut-off';
    const text = fault === 'blocked' ? '' : this.textFor(call, fault);
    const { input, output } = (call.tokens = {
      input: Math.min(countTokens(system + user) + mediaTokens(media), this.truncatesAt),
      output: countTokens(text) + thoughts,
    });
    const usage = { prompt_tokens: input, completion_tokens: output, total_tokens: input + output };
    const finish_reason = FINISH_REASONS[fault ?? ''] ?? 'stop';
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

function refuse(response: ServerResponse, status: number, message: string) {
  sendJson(response, status, { error: { message, type: 'invalid_request_error' } });
}

/** Only base64, as Ollama takes it. */
function pictureIn(parts: Part[]): SentMedia | undefined {
  const url = parts.find((part) => part.image_url)?.image_url?.url ?? '';
  const [, mimeType, data = ''] = /^data:(image\/(?:png|jpeg|webp));base64,(.+)$/.exec(url) ?? [];
  return mimeType ? { mimeType, bytes: Buffer.from(data, 'base64') } : undefined;
}

/** A strict schema must close every object, and require all its fields. */
function flawOfStrictSchema({ strict, schema }: { strict?: boolean; schema?: object } = {}) {
  const isOpen = (node: unknown): boolean => {
    if (typeof node !== 'object' || node === null) return false;
    const { type, properties = {}, required = [], additionalProperties } = node as Record<string, never>;
    const closed = additionalProperties === false && Object.keys(properties).length === required.length;
    return (type === 'object' && !closed) || Object.values(node).some(isOpen);
  };
  return strict && isOpen(schema)
    ? "Invalid schema for response_format: 'additionalProperties' must be false, and every field required."
    : undefined;
}
