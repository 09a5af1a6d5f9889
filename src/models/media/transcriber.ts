import type { Media, TranscriptionAdapter } from '../adapter.js';
import { ModelService, type Meter, type ServiceContext } from '../service.js';
import { estimateMediaTokens, type MediaReader, type ReadOptions } from './media.js';

/** A service of its own, so that a server without speech recognition does not count as a chat model that is down. */
export class Transcriber extends ModelService implements MediaReader {
  readonly #adapter: TranscriptionAdapter;

  constructor(adapter: TranscriptionAdapter, context: ServiceContext) {
    super(adapter, context);
    this.#adapter = adapter;
  }

  reads(mimeType: string): boolean {
    return mimeType.startsWith('audio/');
  }

  /** The prompt is not sent: a speech model would take it for the words spoken before the recording. */
  read(_prompt: unknown, media: Media, meter: Meter, options: ReadOptions = {}): Promise<string> {
    return this.call((signal) => this.#adapter.transcribe(media, signal), {
      ...options,
      meter,
      deadline: 2,
      worksInSilence: true,
      estimatedTokens: estimateMediaTokens(media),
    });
  }
}
