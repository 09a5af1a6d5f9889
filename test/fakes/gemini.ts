import type { IncomingMessage, ServerResponse } from 'node:http';
import { sendJson } from './loopback-server.js';
import { mediaTokens, type SentMedia } from './media.js';
import { ModelServer, type Call } from './model-server.js';
import { invalid, notFound, overQuota, Refusal, REFUSALS, tooManyTexts } from './unruly/gemini-errors.js';
import { countTokens, embedWords, taskOf } from './word-model.js';

type GeminiFault =
  | 'bad-aq-key'
  | 'no-access'
  | 'leaked-key'
  | 'spending-cap'
  | 'recitation'
  | 'restricted-account'
  | 'stream-error-event'
  | 'stream-bare-error'
  | 'no-parts';

interface Content {
  role?: string;
  parts: { text?: string; inlineData?: { mimeType: string; data: string } }[];
}
interface GenerationConfig {
  maxOutputTokens?: number;
  thinkingConfig?: { thinkingLevel?: string };
  responseMimeType?: string;
  responseSchema?: object;
}
interface EmbedRequest {
  model?: string;
  content: Content;
  outputDimensionality?: number;
  taskType?: string;
}

const CHAT_MODEL =
  /^gemini-(3\.[15]-flash-lite|3\.[5-8]-flash|2\.5-(flash|pro)|4-(hydrogen|argon|carbon|neon)|(flash|flash-lite|pro)-latest)$/;
const EMBEDDING_MODEL = /^gemini-embedding-(2|001)$/;
const REROUTED: Record<string, string> = {
  'gemini-2.5-flash': 'gemini-3.5-flash-lite',
  'gemini-3.7-flash': 'gemini-3.8-flash',
};

const FINISH_REASONS: Record<string, string> = {
  'cut-off': 'MAX_TOKENS',
  'unknown-finish': 'CONTINUATION',
  recitation: 'RECITATION',
  'restricted-account': 'PUP_LIMITED_DISABLED',
};
const WITHOUT_PARTS = ['blocked', 'no-parts', 'recitation', 'restricted-account'];
const THOUGHT = { text: 'Let me weigh the passages first.', thought: true };

const textOf = (content?: Content) => content?.parts.flatMap((part) => part.text ?? []).join('\n') ?? '';

const MEDIA_TYPE = /^(image\/(png|jpeg|webp|hei[cf])|audio\/(ogg|wav|mpeg|mp[34]|flac)|application\/pdf)$/;

function mediaIn(contents: Content[]): SentMedia | undefined {
  const inline = contents.flatMap(({ parts }) => parts).find((part) => part.inlineData)?.inlineData;
  if (!inline) return undefined;
  if (!MEDIA_TYPE.test(inline.mimeType)) throw invalid(`Unsupported MIME type: ${inline.mimeType}`);
  if (inline.data.length > 20e6) throw invalid('Request payload size exceeds the limit.');
  if (!inline.data) throw invalid('Unable to process input image.');
  return { mimeType: inline.mimeType, bytes: Buffer.from(inline.data, 'base64') };
}

/** The Gemini REST API, as strict as the real one is known to be. */
export class FakeGemini extends ModelServer<GeminiFault> {
  /** The last chat request, as it came. */
  lastBody: Record<string, unknown> = {};
  /** What its chat replies say of the model's retirement. */
  modelStatus: unknown;
  protected readonly mishapFaults = ['recitation', 'unknown-finish'] as const;

  protected async handle(request: IncomingMessage, raw: string, response: ServerResponse) {
    const [, model = '', method = ''] = /^\/v1beta\/models\/([^:]+):(\w+)/.exec(request.url ?? '') ?? [];
    // A path that the API lacks gets no error of the API's own.
    if (!model) return response.writeHead(404, { 'content-type': 'text/html' }).end();
    try {
      if (!request.headers['x-goog-api-key']) {
        throw new Refusal(403, 'PERMISSION_DENIED', 'The caller has no API key.');
      }
      const embeds = /^(embedContent|batchEmbedContents)$/.test(method);
      if (!(embeds ? EMBEDDING_MODEL : CHAT_MODEL).test(model)) throw notFound(model, method);
      const body = JSON.parse(raw);
      await (embeds
        ? this.#embed(model, body, response)
        : this.#generate(model, body, method.startsWith('stream'), response));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      sendJson(response, error.body.error.code, error.body);
    }
  }

  /** Throws or ends the response for faults of the transport, and gives the others. */
  async #faultOf(call: Call, response: ServerResponse) {
    const fault = await this.admit(call, response);
    const { batchTexts = Infinity } = this.limits;
    if (fault === 'retired') throw notFound(call.model, 'generateContent');
    if (fault === 'large-batch' && call.texts.length > batchTexts) throw tooManyTexts(batchTexts);
    if (fault === 'per-minute' || fault === 'per-day') {
      throw overQuota(call.model, this.violationsOf(call, fault));
    }
    if (fault && fault in REFUSALS) throw REFUSALS[fault as keyof typeof REFUSALS];
    if (fault === 'drop') response.destroy();
    if (fault === 'not-json') response.end('<html>A proxy speaks.</html>');
    return fault === 'hang' || fault === 'drop' || fault === 'not-json' ? 'ended' : fault;
  }

  async #embed(model: string, body: EmbedRequest & { requests?: EmbedRequest[] }, response: ServerResponse) {
    const requests = body.requests ?? [body];
    if (requests.length > 100) throw tooManyTexts(100);
    for (const { model: named, outputDimensionality: width = 3072, taskType, content } of requests) {
      if (body.requests && named !== `models/${model}`) {
        throw invalid('The model of each request must match the URL.');
      }
      if (width < 128 || width > 3072) throw invalid('output_dimensionality is out of range.');
      if (taskType && model === 'gemini-embedding-2') {
        throw invalid('task_type is not supported by this model.');
      }
      if (!textOf(content)) throw invalid('content contains an empty Part.');
    }
    const call = this.begin(
      'embed',
      model,
      requests.map(({ content }) => textOf(content)),
    );
    if ((await this.#faultOf(call, response)) === 'ended') return;
    const embeddings = call.texts.map((text, at) => {
      const bare = text.replace(/^task: [^|]*\| query: |^title: (none )?|\| text: /g, '');
      const values = embedWords(bare, requests[at]!.outputDimensionality ?? 3072);
      // Only the newer model returns reduced vectors at unit length.
      const length = model.endsWith('-001') ? 1 : Math.hypot(...values) || 1;
      return { values: values.map((value) => Number((value / length).toFixed(6))) };
    });
    call.tokens = { input: countTokens(call.texts.join('')), output: 0 };
    sendJson(response, 200, body.requests ? { embeddings } : { embedding: embeddings[0] });
  }

  async #generate(
    model: string,
    body: { contents?: Content[]; systemInstruction?: Content; generationConfig?: GenerationConfig },
    streams: boolean,
    response: ServerResponse,
  ) {
    this.lastBody = body;
    const { contents = [], systemInstruction, generationConfig: config = {} } = body;
    if (contents.length === 0) throw invalid('contents is not specified');
    if (contents.at(-1)!.role === 'model') {
      throw invalid('Requests ending with a model turn are not supported.');
    }
    const thinking = JSON.stringify(config.thinkingConfig ?? {});
    if (/"thinkingBudget":0/.test(thinking) || (/minimal/.test(thinking) && /3\.[78]|-4-/.test(model))) {
      throw invalid('Request contains an invalid argument.');
    }
    const unknown = /"(additionalProperties|\$ref|\$schema|const)":/.exec(
      JSON.stringify(config.responseSchema ?? {}),
    )?.[1];
    if (unknown) {
      throw invalid(
        `Invalid JSON payload received. Unknown name "${unknown}" at 'generation_config.response_schema': Cannot find field.`,
      );
    }
    if (config.responseSchema && config.responseMimeType !== 'application/json') {
      throw invalid('A schema needs the JSON type.');
    }

    const call = this.begin(
      taskOf(config.responseSchema),
      model,
      [contents.map(textOf).join('\n'), textOf(systemInstruction)],
      mediaIn(contents),
    );
    let fault = await this.#faultOf(call, response);
    if (fault === 'ended') return;
    const thoughts = await this.think(config.thinkingConfig?.thinkingLevel);
    if (thoughts >= (config.maxOutputTokens ?? Infinity)) fault = 'cut-off';
    const hasParts = !WITHOUT_PARTS.includes(fault ?? '');
    const text = hasParts ? this.textFor(call, fault) : '';
    const input = countTokens(call.texts.join('')) + mediaTokens(call.media);
    call.tokens = { input, output: countTokens(text) + thoughts };
    const event = (soFar: string, candidate?: object) => ({
      ...(fault === 'blocked'
        ? { promptFeedback: { blockReason: 'PROHIBITED_CONTENT' } }
        : { candidates: [{ index: 0, ...candidate }] }),
      usageMetadata: {
        promptTokenCount: input,
        candidatesTokenCount: countTokens(soFar) || undefined,
        thoughtsTokenCount: thoughts || undefined,
        totalTokenCount: input + countTokens(soFar) + thoughts,
      },
      modelVersion: REROUTED[model] ?? model,
      modelStatus: this.modelStatus,
    });
    const unsent = this.diceFor(call, 'thought')?.chance(0.5) ? [THOUGHT] : [];
    const part = (piece: string) =>
      hasParts ? { content: { role: 'model', parts: [...unsent.splice(0), { text: piece }] } } : {};
    const finishReason = FINISH_REASONS[fault ?? ''] ?? 'STOP';
    if (!streams) return sendJson(response, 200, event(text, { ...part(text), finishReason }));

    response.writeHead(200, { 'content-type': 'text/event-stream' });
    const send = (data: object) =>
      new Promise((sent) => response.write(`data: ${JSON.stringify(data)}\r\n\r\n`, sent));
    let soFar = '';
    for await (const piece of this.piecesOf(text)) {
      await send(event((soFar += piece), part(piece)));
      if (fault?.startsWith('stream-')) break;
    }
    const failure = { error: { code: 500, status: 'INTERNAL', message: 'Internal error.' } };
    if (fault === 'stream-drop') return response.destroy();
    if (fault === 'stream-bare-error') response.write(JSON.stringify(failure));
    if (fault === 'stream-error-event') await send(failure);
    if (!fault?.startsWith('stream-')) await send(event(text, { ...part(''), finishReason }));
    response.end();
  }
}
