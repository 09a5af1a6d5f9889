export interface Unit {
  measures: string;
  /** In the smallest unit that measures the same. Bytes count by thousands or by 1,024. */
  sizes: readonly [number, number];
}

const DAY = 86_400_000;
const unit = (measures: string, names: string, size: number, other = size): [RegExp, Unit] => [
  new RegExp(`^(?:${names})$`, 'iu'),
  { measures, sizes: [size, other] },
];

const UNITS = [
  unit('time', 'ms|milliseconds?|мс', 1),
  unit('time', 'secs?|seconds?|se[gk]und\\p{L}*|secondes?|сек(?:унд\\p{L}*)?|秒', 1000),
  unit('time', 'mins?|minut\\p{L}*|мин(?:ут\\p{L}*)?|хвилин\\p{L}*|分钟', 60_000),
  unit('time', 'h|hrs?|hours?|hourly|horas?|heures?|stunden?|час(?:а|ов)?|годин\\p{L}*|小时', 3_600_000),
  unit('time', 'days?|daily|d[ií]as?|jours?|tage?n?|день|дн(?:я|ей|і|ів)|сут(?:ки|ок)|天', DAY),
  unit('time', 'weeks?|weekly|semanas?|semaines?|wochen?|недел\\p{L}+|周', 7 * DAY),
  unit(
    'time',
    'mo|months?|monthly|mes(?:es)?|mês|mois|monat\\p{L}*|месяц\\p{L}*|місяц\\p{L}*|个?月',
    30 * DAY,
  ),
  unit('time', 'years?|yearly|annual(?:ly)?|a[ñn]os?|année|jahr\\p{L}*|года?|лет|рік|年', 365 * DAY),
  unit('data', 'bytes?|байт\\p{L}*', 1),
  ...['ki?b|кб', 'mi?b|мб', 'gi?b|гб', 'ti?b|тб'].map((names, at) =>
    unit('data', names, 1000 ** (at + 1), 1024 ** (at + 1)),
  ),
  unit('money', 'cents?|¢|центов', 1),
  unit('money', '[$€]|usd|eur|dollars?|euros?', 100),
  unit('weight', 'g|grams?|г', 1),
  unit('weight', 'kg|kilograms?|кг', 1000),
  unit('length', 'cm|см', 1),
  unit('length', 'met(?:er|re)s?|м', 100),
  unit('length', 'km|км', 100_000),
];

export const unitOf = (word: string): Unit | undefined => UNITS.find(([names]) => names.test(word))?.[1];

/** How many of `to` make one `from`. A year has twelve months, whatever their lengths. */
export function factor(from: Unit, to: Unit, base: 0 | 1): number {
  const ratio = from.sizes[base] / to.sizes[base];
  return ratio >= 1 ? Math.round(ratio) : 1 / Math.round(1 / ratio);
}

/** The numbers that turn one unit which a text names into another that it names: 12, with months and years. */
export function conversionsIn(text: string): Set<number> {
  const words = new Set(
    text.toLowerCase().match(/\p{sc=Han}(?<=[秒天周月年])|小时|分钟|[^\P{L}\p{sc=Han}]+/gu),
  );
  const units = [...new Set([...words].flatMap((word) => unitOf(word) ?? []))];
  const pairs = units.flatMap((from) =>
    units.filter((to) => to !== from && to.measures === from.measures).map((to) => [from, to] as const),
  );
  return new Set(pairs.flatMap(([from, to]) => [factor(from, to, 0), factor(from, to, 1)]));
}
