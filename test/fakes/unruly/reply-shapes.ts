import { createHash } from 'node:crypto';
import type { Task } from '../word-model.js';

/** Choices that depend only on the seed and the request, so that the order of requests changes nothing. */
export class Dice {
  readonly #source: string;
  #thrown = 0;

  constructor(...source: unknown[]) {
    this.#source = JSON.stringify(source);
  }

  chance(share: number): boolean {
    return this.#next() < share;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[Math.floor(this.#next() * choices.length)]!;
  }

  #next(): number {
    return createHash('md5').update(`${this.#thrown++}${this.#source}`).digest().readUInt32LE() / 2 ** 32;
  }
}

type Shape = (text: string) => string;
const same: Shape = (text) => text;

const CITATIONS = [
  ...['[S#]', '[#]', '【S#】', '【S#†L1-L2】', '(S#)', '[passage #]', '[d:S#]', '[Source #]', '[^#]'],
  ...['[s#]', '[ S# ]', '[S #]', '\\[S#\\]', '[С#]', '`[S#]`', '[[S#]]', '[S#], [S#]', '[S# and S#]'],
  ...['[S#，S#]', '[S#-S#]'],
]
  .map<Shape>((form) => (text) => text.replace(/\[S(\d+)\]/g, (_, id: string) => form.replaceAll('#', id)))
  .concat((text) => text.replace(/\[S\d+\]/g, '$&(#)'));

const firstCited = (text: string) => /\[S\d+\]/.exec(text)?.[0] ?? '[S1]';
const ANSWERS: Shape[] = [
  (text) => `${text}\n\nSources:\n${firstCited(text)} The documentation`,
  (text) => `${text}\n\n${firstCited(text)}: Documentation`,
  (text) => (text.includes('```') ? text : `\`\`\`markdown\n${text}\n\`\`\``),
  (text) => text.replaceAll('→', '$\\rightarrow$').replaceAll('×', '$\\times$'),
];
const SENTINELS = [
  ...['NOT_FOUND', 'NOT FOUND', 'Not_found', 'Answer: NOT_FOUND', '__NOT_FOUND__'],
  ...['The passages do not say. NOT_FOUND', 'I am sorry, this is not covered.\n\nNOT_FOUND'],
];
const PROSE_REFUSALS = ['НЕ_НАЙДЕНО', 'NO_ENCONTRADO', '未找到', 'The passages hold no information on that.'];

const REASONING = 'The member asks something. Perhaps {"id": 7} or [S7] helps.';
const THOUGHTS: Shape[] = [
  (text) => `<think>\n${REASONING}\n</think>\n\n${text}`,
  (text) => `${REASONING}\n</think>\n\n${text}`,
  (text) => `<thought>${REASONING}</thought>${text}`,
  (text) => `<thinking>${REASONING}</thinking>\n${text}`,
];

const JSON_WRAPPINGS: Shape[] = [
  (text) => `\`\`\`json\n${text}\n\`\`\``,
  (text) => `Here is the result:\n${text}`,
  (text) => `${text}\nOne of them mentions /orders/{id}.`,
  (text) => `${text}\n${text}`,
  (text) => text.replace(/}$/, ',}'),
  (text) => (text.startsWith('{') ? `{"type":"object","properties":${text}}` : text),
];

interface Decision {
  scores: { id: number; score: number }[];
  order: number[];
  same: number;
  question: string;
  queries: string[];
  tool: number;
  arguments: string;
}

const DECISIONS: Partial<Record<Task, ((reply: Decision) => unknown)[]>> = {
  validate: [
    ({ scores }) => ({ scores: scores.map(({ id, score }) => ({ id, score: String(score) })) }),
    ({ scores }) => ({ scores: scores.map(({ id, score }) => ({ id: `passage ${id}`, score })) }),
    ({ scores }) => ({ scores: scores.map(({ id, score }) => ({ id: id - 1, score })) }),
    ({ scores }) => ({ scores: Object.fromEntries(scores.map(({ id, score }) => [id, score])) }),
    ({ scores }) => scores,
  ],
  rerank: [({ order }) => order, ({ order }) => ({ order: order.map((id) => `passage ${id}`) })],
  match: [
    ({ same }) => ({ same: String(same) }),
    ({ same }) => same,
    ({ same }) => ({ same: same || false }),
  ],
  'follow-up': [({ question }) => question],
  rewrite: [({ queries }) => queries],
  route: [
    ({ tool, arguments: given }) => ({ tool, arguments: tool ? JSON.parse(given) : null }),
    (reply) => (reply.tool ? { ...reply, tool: String(reply.tool) } : { tool: 0 }),
  ],
};

/** The same reply in another form. A tolerant reader gets the same meaning from it, with no further call. */
export function reshape(task: Task, text: string, dice: Dice): string {
  const thought = dice.chance(0.3) ? dice.pick(THOUGHTS) : same;
  if (task === 'generate') {
    if (text === 'NOT_FOUND') return thought(dice.pick(SENTINELS));
    if (!/\[S\d+\]/.test(text)) return thought(text);
    return thought(dice.pick(dice.chance(0.7) ? CITATIONS : ANSWERS)(text));
  }
  const shapes = DECISIONS[task];
  if (!shapes || dice.chance(0.4)) return thought(dice.pick(JSON_WRAPPINGS)(text));
  const value = dice.pick(shapes)(JSON.parse(text));
  return thought(typeof value === 'string' ? value : JSON.stringify(value));
}

const SPOILT_ANSWERS: Shape[] = [
  (text) => text.replace(/ ?\[S\d+\]/g, ''),
  (text) => `${text}\n\nThe rest: NOT_FOUND`,
  (text) => text.replace(/\d+(?= \p{L})/u, (number) => String(Number(number) + 731)),
  (text) => text.replace(/(\d+) (\p{L}+)/u, '$$$1 \\text{ $2}$$'),
  (text) => text.replace(/https?:\/\/\S*[\w/]/g, (link) => `«${link.replaceAll('-', '\u2011')}»`),
  (text) => `| Answer |\n|---|\n| ${text.replace(/\n+/g, '<br>')} |`,
  (text) => `**注意：**${text}`,
];

/** A reply that has lost or gained something, so that it may cost another call or read differently. */
export function spoil(task: Task, text: string, dice: Dice): string {
  if (task === 'generate') {
    return text === 'NOT_FOUND' ? dice.pick(PROSE_REFUSALS) : dice.pick(SPOILT_ANSWERS)(text);
  }
  const { scores, same }: Partial<Decision> = JSON.parse(text);
  if (same === 1) return '{"same":true}';
  if (!scores) return 'I cannot decide.';
  return JSON.stringify({
    scores: dice.pick([
      scores.filter(({ score }) => score >= 5),
      scores.map(({ id, score }) => ({ id, score: score / 10 })),
    ]),
  });
}
