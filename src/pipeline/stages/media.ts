import { createHash } from 'node:crypto';
import { z } from 'zod';
import type { Cache, Stage } from '../../cache/cache.js';
import { jsonCodec } from '../../cache/entry.js';
import type { Trace } from '../../cache/trace.js';
import type { Media } from '../../models/adapter.js';
import type { Prompt } from '../../models/chat-model.js';
import { ModelError } from '../../models/failure.js';
import { mediaTypeOf, type MediaReader, type ReadOptions } from '../../models/media/media.js';
import { ModelTurns } from '../../models/queue/model-turns.js';
import { sha256 } from '../../platform/hash.js';

export const mediaStage: Stage<string> = {
  name: 'media',
  codec: jsonCodec(z.string().min(1)),
  ttl: (settings) => settings.redisTtlTransform,
  exclusive: true,
};

/** What a prompt may tell the model to say when it can make nothing out. */
const UNREADABLE = /^\W*UNREADABLE\W*$/;

interface Options extends ReadOptions {
  /** Hides secrets before the text is cached. */
  mask?: (text: string) => string;
}

/**
 * The text of one picture, recording or PDF, from one cached call to the first model that can read it. Throws
 * ModelError when none did, and then nothing is cached.
 */
export async function readMedia(
  { cache, models }: { cache: Cache; models: { readers: readonly MediaReader[] } },
  given: Media,
  prompt: Prompt,
  trace: Trace,
  { mask, ...options }: Options = {},
): Promise<string> {
  const mimeType = mediaTypeOf(given.bytes) ?? given.mimeType.split(';')[0]!.trim().toLowerCase();
  const media = { ...given, mimeType };
  const digest = createHash('sha256').update(media.bytes).digest('hex');
  const capable = media.bytes.length > 0 ? models.readers.filter((model) => model.reads(mimeType)) : [];
  const turns = new ModelTurns(capable, trace.urgency);
  let failure: ModelError | undefined;
  for (const model of turns) {
    const key = sha256(digest, model.id, prompt.system, prompt.user, mask !== undefined);
    try {
      return await cache.one(mediaStage, key, trace, async (inner) => {
        const reply = await model.read(prompt, media, inner, options);
        const text = (mask?.(reply) ?? reply).trim();
        if (!text || UNREADABLE.test(text)) throw new ModelError('unreadable');
        return text;
      });
    } catch (error) {
      if (!(error instanceof ModelError)) throw error;
      failure ??= error;
      turns.failed(model, error);
      if (error.kind === 'blocked') break;
    }
  }
  throw failure ?? new ModelError('unreadable');
}
