// Invents plausible values for a column on which the SQL sets no condition.
import { dayMs, hourMs, startOfDay } from '../days.ts';
import { flagName, idName, type FieldKind, type SqlScalar } from '../2-analysis/source-table.ts';

const vocabularies: readonly (readonly [RegExp, readonly string[]])[] = [
  [/country/i, ['DK', 'SE', 'US', 'DE', 'JP', 'BR']],
  [/currency/i, ['EUR', 'USD', 'DKK']],
];
const later =
  /(^|_)(end|clos|deliver|ship|updat|resolv|finish|complet|cancel|paid|last|due|expir|drop|return)/i;
const earlier = /(^|_)(birth|sign|regist|join|first|hire|found)/i;

/** The same name and number always give the same value. A time is milliseconds, in the five days before `now`. */
export function inventValue(name: string, kind: FieldKind, index: number, now: number): SqlScalar {
  const salt = Array.from(name).reduce((sum, letter) => (sum * 31 + (letter.codePointAt(0) ?? 0)) % 997, 7);
  const varied = (range: number) => (index * 5 + salt) % range;
  switch (kind) {
    case 'boolean':
      return (index + salt) % 3 === 0;
    case 'integer':
      if (flagName.test(name)) return Number((index + salt) % 3 === 0);
      if (idName.test(name)) return index + 1;
      if (/(^|_)year$/i.test(name)) return new Date(now).getUTCFullYear() - (index % 3);
      return (varied(9) + 1) * (/cents|micros|ms$|bytes|impressions/i.test(name) ? 250 : 1);
    // Multiples of an eighth add up exactly in floating point, in any order.
    case 'float':
      return /rate|ratio|share|pct|discount/i.test(name) ? (varied(4) + 1) / 8 : (varied(37) + 3) * 2.25;
    case 'string':
      return word(name, index);
    default: {
      const shift = later.test(name)
        ? (5 + varied(4) * 7) * hourMs
        : earlier.test(name)
          ? -(30 + varied(9)) * dayMs
          : 0;
      const time = now - 123 * hourMs + ((index * 21) % 97) * hourMs + (index % 4) * 900_000 + shift;
      return kind === 'date' ? startOfDay(time) : time;
    }
  }
}

function word(name: string, index: number): string {
  const listed = vocabularies.find(([names]) => names.test(name))?.[1][index];
  if (listed) return listed;
  if (/e_?mail/i.test(name)) return `person${index + 1}@example.com`;
  if (/domain|host/i.test(name)) return `site${index + 1}.example`;
  if (/url|referr?er|link/i.test(name)) return `https://site${index + 1}.example/page${index + 1}`;
  const stem = name
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, '_')
    .replace(/(?<=.)_id$/, '');
  return `${stem}_${index < 26 ? String.fromCodePoint(97 + index) : index}`;
}
