import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Assistant } from '../assistant.js';
import { STAGE_NAMES } from '../pipeline/stages/index.js';

/** Counters are this install's own, since Prometheus adds up the replicas itself. */
export class Metrics {
  readonly #assistant: Assistant;
  readonly #registry = new Registry();
  readonly #seconds: Histogram<'cache'>;
  #counts: Record<string, number> = {};

  constructor(assistant: Assistant) {
    this.#assistant = assistant;
    const registers = [this.#registry];
    collectDefaultMetrics({ register: this.#registry, prefix: 'askonce_' });
    const each = (label: string, values: readonly string[], name: (value: string) => string) =>
      values.map((value) => [{ [label]: value }, name(value)] as const);
    const money = ['spent', 'saved'];
    this.#counter(
      'questions_total',
      'Questions, by the kind of hit',
      each('cache', ['exact', 'paraphrase', 'evidence', 'none'], (kind) => `cache.${kind}`),
    );
    this.#counter(
      'cache_hits_total',
      'Cache hits, by stage',
      each('stage', STAGE_NAMES, (stage) => `${stage}.hits`),
    );
    this.#counter(
      'cache_misses_total',
      'Cache misses, by stage',
      each('stage', STAGE_NAMES, (stage) => `${stage}.misses`),
    );
    this.#counter(
      'tokens_total',
      'Model tokens',
      each('kind', money, (kind) => `${kind}.tokens`),
    );
    this.#counter(
      'dollars_total',
      'Dollars, for models with a known price',
      each('kind', money, (kind) => `${kind}.usd`),
    );
    this.#counter('model_calls_total', 'Model calls that were paid for', [[{}, 'spent.calls']]);
    this.#counter('ingest_calls_total', 'Of the model calls, those that embedded documents', [
      [{}, 'ingest.calls'],
    ]);
    this.#counter('ingest_tokens_total', 'Of the tokens spent, those that embedded documents', [
      [{}, 'ingest.tokens'],
    ]);
    this.#counter('ingest_dollars_total', 'Of the dollars spent, those that embedded documents', [
      [{}, 'ingest.usd'],
    ]);

    const gauge = (name: string, help: string, read: () => number) =>
      new Gauge({
        name: `askonce_${name}`,
        help,
        registers,
        collect() {
          this.set(read());
        },
      });
    gauge('redis_up', 'Whether Redis answers', () => Number(assistant.redisState === 'up'));
    gauge('model_up', 'Whether the chat model is usable', () => Number(assistant.status().chatModelUsable));
    gauge('memory_cache_bytes', 'Size of the in-process tier', () => assistant.status().memoryCacheBytes);
    gauge('passages', 'Passages in the knowledge base', () => assistant.status().passages);

    const buckets = [0.001, 0.01, 0.05, 0.25, 1, 2.5, 5, 10, 30];
    this.#seconds = new Histogram({
      name: 'askonce_answer_seconds',
      help: 'Time to answer',
      labelNames: ['cache'],
      buckets,
      registers,
    });
    assistant.on('answered', ({ answer }) =>
      this.#seconds.observe({ cache: answer.cache }, answer.ms / 1000),
    );
  }

  get contentType(): string {
    return this.#registry.contentType;
  }

  async text(): Promise<string> {
    this.#counts = await this.#assistant.ownCounts();
    return this.#registry.metrics();
  }

  async reset(): Promise<void> {
    await this.#assistant.resetStats();
    this.#seconds.reset();
  }

  #counter(
    name: string,
    help: string,
    series: (readonly [labels: Record<string, string>, count: string])[],
  ): void {
    const counter: Counter = new Counter({
      name: `askonce_${name}`,
      help,
      labelNames: Object.keys(series[0]?.[0] ?? {}),
      registers: [this.#registry],
      collect: () => {
        counter.reset();
        for (const [labels, count] of series) counter.inc(labels, this.#counts[count] ?? 0);
      },
    });
  }
}
