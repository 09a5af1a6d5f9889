const MOST_SPANS = 64;

/**
 * What a reply may have meant as its value, in groups from the likeliest down: the objects in it, its lists, its
 * objects taken as one list, and a reply that is no JSON at all.
 */
export async function findJson(reply: string): Promise<unknown[][]> {
  const text = reply.replace(/^\s*```\w*\n|```\s*$/g, '').trim();
  const found = await Promise.all(spansOf(text).map(async (span) => ({ span, value: await parse(span) })));
  const lines = text.split('\n').map((line) => line.trim());
  const objects = found.filter(({ span }) => span.startsWith('{')).map(({ value }) => value);
  // In a sentence, "[1]" is a reference and no list.
  const lists = found
    .filter(({ span }) => span.startsWith('[') && (/[{,]/.test(span) || lines.includes(span)))
    .map(({ value }) => value);
  return [objects, lists, objects.length > 0 ? [objects] : [], /^[{[]/.test(text) ? [] : plainValues(lines)];
}

function plainValues(lines: readonly string[]): unknown[] {
  // A line that ends in a colon introduces the value.
  const said = lines.filter((line) => line && !line.endsWith(':'));
  const items = said.flatMap((line) => /^(?:[-*•]|\d+[.)])\s+(.+)/.exec(line)?.[1] ?? []);
  if (items.length > 1 && items.length === said.length) return [items];
  const [line] = said;
  // A sentence is more often an excuse than a value.
  if (line === undefined || said.length > 1 || /\p{L}[.!。]$/u.test(line)) return [];
  return [line.replace(/^"(.*)"$/, '$1')];
}

/** The outermost pairs of brackets. One left open counts too, unless it ends in what may be half a value. */
function spansOf(text: string): string[] {
  const spans: string[] = [];
  const opening = /[{[]/g;
  for (let tried = 0, match; tried < MOST_SPANS && (match = opening.exec(text)); tried++) {
    const end = endOf(text, match.index);
    if (end !== undefined) opening.lastIndex = end;
    if (end !== undefined || /["}\]]$/.test(text)) spans.push(text.slice(match.index, end));
  }
  return spans;
}

function endOf(text: string, start: number): number | undefined {
  let [depth, quoted] = [0, false];
  for (let at = start; at < text.length; at++) {
    const character = text[at];
    if (character === '"') quoted = !quoted;
    else if (quoted) at += Number(character === '\\');
    else if (character === '{' || character === '[') depth++;
    else if ((character === '}' || character === ']') && --depth === 0) return at + 1;
  }
  return undefined;
}

async function parse(span: string): Promise<unknown> {
  try {
    return JSON.parse(span);
  } catch {
    const { jsonrepair } = await import('jsonrepair');
    try {
      return JSON.parse(jsonrepair(span));
    } catch {
      return undefined;
    }
  }
}
