/** The part of JSON Schema that replies are described in. */
export interface Shape {
  type?: unknown;
  properties?: Record<string, Shape>;
  items?: Shape;
}

type Fields = Record<string, unknown>;

const NUMBER =
  /^[\s[*]*(?:d:)?(?:passage|earlier|tool|candidate|question|source|id|s|p)?[\s_#:]{0,20}(-?\d+(?:\.\d+)?)(?:\s*\/\s*10)?[\s\].*]*$/i;
const NONE = /^(none|null|false)$/i;

const isObject = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const keyIn = (given: Fields, name: string) =>
  Object.keys(given).find((key) => key.toLowerCase() === name.toLowerCase());
const isNumeric = ({ type }: Shape) => type === 'number' || type === 'integer';

/**
 * Brings a value into the shape that was asked for, as far as its meaning is plain. What is not plain comes out as
 * undefined, for the schema to refuse. `yes` is the number that `true` stands for.
 */
export function coerce(value: unknown, shape: Shape, yes: number): unknown {
  const fields = Object.entries(shape.properties ?? {});
  const [first] = fields;
  if (!first) return convert(value, shape);
  const given = holderOf(value, Object.keys(shape.properties ?? {}));
  const field = (said: unknown, [name, wanted]: [string, Shape]) => {
    const alone = fields.length === 1;
    if (isNumeric(wanted)) {
      if (said === true || said === 'true') return [name, yes];
      if (said === null || said === false || (typeof said === 'string' && NONE.test(said))) return [name, 0];
    }
    // Beside other fields, a text may be left out, or be given as the JSON that it was to hold.
    if (wanted.type === 'string' && !alone && (!said || isObject(said))) {
      return [name, said ? JSON.stringify(said) : ''];
    }
    return [name, mendNumbering(name, convert(said, wanted))];
  };
  if (given) return Object.fromEntries(fields.map((one) => field(given[keyIn(given, one[0]) ?? ''], one)));

  // The value of the first field came by itself, or under another name.
  const values = isObject(value) ? Object.values(value) : [];
  const bare = values.length === 1 && Array.isArray(values[0]) ? values[0] : value;
  if (first[1].type === 'array' && !isPlainList(bare, first[1])) return undefined;
  return Object.fromEntries(fields.map((one) => field(one === first ? bare : undefined, one)));
}

/** The object that has the fields: a model may wrap it, as in a copy of the schema. */
function holderOf(value: unknown, names: readonly string[]): Fields | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  const holds = (given: unknown) => isObject(given) && names.some((name) => keyIn(given, name));
  const holders = (holds(value) ? [value] : Object.values(value).filter(holds)) as Fields[];
  return holders.length === 1 ? holders[0] : undefined;
}

/** With no field name, a text is no list, and bare numbers could be ids as well as scores. */
const isPlainList = (value: unknown, { items }: Shape): boolean =>
  Array.isArray(value) ? !items?.properties || value.every(isObject) : isObject(value);

function convert(value: unknown, shape: Shape): unknown {
  if (isNumeric(shape) && typeof value === 'string') return Number(NUMBER.exec(value)?.[1] ?? NaN);
  if (shape.type === 'boolean' && typeof value === 'string' && /^(true|yes|false|no)$/i.test(value)) {
    return /^[ty]/i.test(value);
  }
  if (shape.type === 'array') return toList(value, shape.items ?? {});
  return shape.properties && isObject(value) ? toEntry(value, shape.properties) : value;
}

/** Entries that cannot be read are left out, so that the others can be used. */
function toList(value: unknown, item: Shape): unknown {
  const [key, content] = Object.keys(item.properties ?? {});
  let given = typeof value === 'string' ? [value] : value;
  if (key && content && typeof value === 'object' && value !== null) {
    // Entries may come as a map from id to value, or as values in the order of their ids.
    const inOrder = Array.isArray(value);
    given = Object.entries(value).map(([id, said]: [string, unknown]) => {
      if (isObject(said)) return inOrder ? said : { [key]: id, ...said };
      return { [key]: inOrder ? Number(id) + 1 : id, [content]: said };
    });
    if (!inOrder && (given as unknown[]).length === 0) return undefined;
  }
  if (!Array.isArray(given)) return undefined;
  const read = given.map((one) => convert(one, item)).filter((one) => isReadable(one, item));
  return read.length > 0 || given.length === 0 ? read : undefined;
}

function toEntry(given: Fields, fields: Record<string, Shape>): Fields {
  const keys = Object.keys(fields).map((name) => keyIn(given, name));
  // One missing field and one unknown field are the same field under another name.
  const unknown = Object.keys(given).filter((key) => !keys.includes(key));
  const renamed = unknown.length === 1 && keys.filter((key) => !key).length === 1 ? unknown[0] : undefined;
  return Object.fromEntries(
    Object.entries(fields).map(([name, shape], at) => [
      name,
      convert(given[keys[at] ?? renamed ?? ''], shape),
    ]),
  );
}

function isReadable(value: unknown, shape: Shape): boolean {
  if (isNumeric(shape)) return Number.isFinite(value);
  if (shape.type === 'string') return typeof value === 'string';
  if (!shape.properties) return true;
  return (
    isObject(value) && Object.entries(shape.properties).every(([name, one]) => isReadable(value[name], one))
  );
}

/** Our prompts count ids from 1 and score up to 10. Models also count from 0, and score up to 1 or 100. */
function mendNumbering(name: string, list: unknown): unknown {
  if (!Array.isArray(list)) return list;
  if (name === 'order') return list.includes(0) ? list.map((id: number) => id + 1) : list;
  if (name !== 'scores') return list;
  const entries = list as { id: number; score: number }[];
  const shift = Number(entries.some(({ id }) => id === 0));
  const top = Math.max(...entries.map(({ score }) => score));
  const fractions = top <= 1 && entries.some(({ score }) => !Number.isInteger(score));
  const factor = fractions ? 100 : top > 20 ? 1 : 10;
  return entries.map((entry) => ({
    ...entry,
    id: entry.id + shift,
    score: Math.round(entry.score * factor) / 10,
  }));
}
