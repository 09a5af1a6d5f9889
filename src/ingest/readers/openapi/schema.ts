import { isFields } from '../faq/records.js';

export type Fields = Record<string, unknown>;

const MAX_DEPTH = 3;
const MAX_FIELDS = 60;
const MAX_REFERENCE_CHAIN = 10;
const CONSTRAINTS = [
  'default',
  'minimum',
  'maximum',
  'minLength',
  'maxLength',
  'maxItems',
  'pattern',
  'example',
];

export function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

export function textOf(value: unknown): string {
  if (typeof value === 'string') return value.replace(/\r\n?/g, '\n').trim().normalize('NFC');
  return typeof value === 'number' || typeof value === 'boolean' ? String(value) : '';
}

/** Follows `$ref` within the description. A reference to another file is never fetched and gives its name. */
export function resolve(api: Fields, value: unknown): Fields {
  let node = isFields(value) ? value : {};
  for (let hops = 0; typeof node.$ref === 'string' && hops < MAX_REFERENCE_CHAIN; hops++) {
    const { $ref, ...beside } = node as Fields & { $ref: string };
    const steps = $ref
      .split('/')
      .map((step) =>
        step
          .replace(/%7B/gi, '{')
          .replace(/%7D/gi, '}')
          .replaceAll('%20', ' ')
          .replaceAll('~1', '/')
          .replaceAll('~0', '~'),
      );
    const target = steps
      .slice(1)
      .reduce<unknown>((at, step) => (at as Fields | undefined)?.[step], steps[0] === '#' ? api : undefined);
    if (!isFields(target)) return { type: steps.at(-1), ...beside };
    node = Object.keys(beside).length > 0 ? { ...target, ...beside } : target;
  }
  return node;
}

/** A list item for a parameter or a property: name, type, constraints and description. */
export function fieldLine(
  api: Fields,
  name: string,
  schema: Fields,
  notes: string[],
  description = '',
): string {
  const items = resolve(api, schema.items);
  const types = [schema.type].flat().map(textOf).filter(Boolean).join(' or ');
  const options = listOf(schema.enum ?? items.enum)
    .slice(0, 50)
    .map(textOf)
    .join(', ');
  const facts = [
    types === 'array' && textOf(items.type) ? `array of ${textOf(items.type)}` : types,
    textOf(schema.format),
    ...notes,
    schema.deprecated === true ? 'deprecated' : '',
    options && `one of: ${options}`,
    ...CONSTRAINTS.map((key) => textOf(schema[key]) && `${key} ${textOf(schema[key]).slice(0, 100)}`),
  ].filter(Boolean);
  const about = (description || textOf(schema.description)).replace(/\s+/g, ' ');
  return `- \`${name}\`${facts.length > 0 ? ` (${facts.join('; ')})` : ''}${about && `: ${about}`}`;
}

/** A schema's properties, outermost first, under dotted names. Each schema is opened once, so cycles end. */
export function propertyLines(api: Fields, root: unknown): string[] {
  const lines: string[] = [];
  const seen = new Set<unknown>();
  const queue = [{ value: root, prefix: '', depth: 0 }];
  for (const { value, prefix, depth } of queue) {
    const identity = (isFields(value) && value.$ref) || value;
    if (!value || seen.has(identity) || depth >= MAX_DEPTH) continue;
    if (lines.length >= MAX_FIELDS) break;
    seen.add(identity);
    const schema = resolve(api, value);
    const parts = [schema.items, ...listOf(schema.allOf), ...listOf(schema.oneOf), ...listOf(schema.anyOf)];
    for (const part of parts) if (part) queue.push({ value: part, prefix, depth });
    for (const [name, property] of Object.entries(resolve(api, schema.properties))) {
      const required = listOf(schema.required).includes(name) ? ['required'] : [];
      lines.push(fieldLine(api, prefix + name, resolve(api, property), required));
      queue.push({ value: property, prefix: `${prefix}${name}.`, depth: depth + 1 });
    }
  }
  return lines;
}
