export interface Usage {
  calls: number;
  /** As the model reported them. Thinking counts as output. */
  inputTokens: number;
  outputTokens: number;
  /** 0 for a model with no known price. */
  usd: number;
}

export const noUsage = (): Usage => ({ calls: 0, inputTokens: 0, outputTokens: 0, usd: 0 });

export function addUsage(total: Usage, more: Usage, share = 1): Usage {
  total.calls += more.calls * share;
  total.inputTokens += more.inputTokens * share;
  total.outputTokens += more.outputTokens * share;
  total.usd += more.usd * share;
  return total;
}

export const tokensOf = (usage: Usage): number => usage.inputTokens + usage.outputTokens;

/** For calls that report no count: about four bytes of UTF-8 a token. */
export const estimateTokens = (text: string): number => Math.ceil(Buffer.byteLength(text) / 4);
