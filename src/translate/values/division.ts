// DuckDB divides decimals as floats. These divide their digits as 128-bit integers, and so exactly.
import type { DialectRules, Division } from '../dialect.ts';
import { failWhen, refuse, refuseWhen } from '../refusal.ts';
import { widen } from './convert.ts';
import { estimate, numericScale, estimateInput } from './estimates.ts';
import { asDecimal, once, typed, type Typed } from './typed.ts';

export function divisor(sql: string, dialect: DialectRules): string {
  if (/^CAST\([1-9]\d* AS \w+\)$/.test(sql)) return sql;
  if (dialect.byZero === 'null') return `nullif(${sql}, 0)`;
  return once([sql], (value) => failWhen(`${value} = 0`, 'division by zero', value));
}

const scaleOf = (value: Typed): number => value.scale ?? 0;
const powerOfTen = (exponent: number | string): string => `CAST('1' || repeat('0', ${exponent}) AS HUGEINT)`;

function digitsOf(value: Typed): string {
  if (value.kind === 'integer') return `CAST(${value.sql} AS HUGEINT)`;
  return `CAST(replace(CAST(${widen(value).sql} AS VARCHAR), '.', '') AS HUGEINT)`;
}

function fromDigits(sql: string, scale: number): Typed {
  const unit = scale === 0 ? '1' : `0.${'1'.padStart(scale, '0')}`;
  return { kind: 'decimal', scale, sql: `(${asDecimal(sql, 0)} * ${asDecimal(`'${unit}'`, scale)})` };
}

/** The digits of a quotient, cut off after `scale` places. */
function truncated(left: Typed, right: Typed, scale: number, dialect: DialectRules): string {
  const exponent = scale - scaleOf(left) + scaleOf(right);
  if (exponent > 30) refuse('this chain of divisions', 'round the first quotient');
  const by = `${divisor(digitsOf(right), dialect)}${exponent < 0 ? ` // ${powerOfTen(-exponent)}` : ''}`;
  return `(${digitsOf(left)} * ${powerOfTen(Math.max(exponent, 0))} // ${by})`;
}

/** Drops the last digit, rounding half away from zero. */
function roundOff(digits: string): string {
  return once([digits], (each) => `((${each} + 5 * sign(${each})) // 10)`);
}

export const wholeQuotient: Division = (left, right, dialect) => {
  const sql =
    left.kind === 'integer' && right.kind === 'integer'
      ? `(${left.sql} // ${divisor(right.sql, dialect)})`
      : truncated(left, right, 0, dialect);
  return { kind: 'integer', wide: left.wide || right.wide, sql: `CAST(${sql} AS BIGINT)` };
};

export const floatQuotient: Division = (left, right, dialect) => {
  const [a, b = ''] = [left, right].map((value) => widen(value, { kind: 'float' }).sql);
  return typed('float', `(${a} / ${divisor(b, dialect)})`);
};

export function roundedQuotient(scaleFor: (dividendScale: number) => number): Division {
  return (left, right, dialect) => {
    const scale = scaleFor(scaleOf(left));
    return fromDigits(roundOff(truncated(left, right, scale + 1, dialect)), scale);
  };
}

/** Refuses to divide, for a source whose scale depends on declared precisions or on its version. */
export const unknownQuotient: Division = () =>
  refuse('dividing or averaging decimals', 'cast them to a float first');

export function byKind(integers: Division, decimals: Division): Division {
  return (left, right, dialect) =>
    (left.kind === 'integer' && right.kind === 'integer' ? integers : decimals)(left, right, dialect);
}

/** MySQL shows four more digits than the dividend has, but calculates on with whole words of nine. */
export const mysqlQuotient: Division = (left, right, dialect) => {
  if (left.loose) refuse('dividing a whole number that was rounded to a fraction', 'leave out the rounding');
  const words = (digits: number) => Math.ceil(digits / 9) * 9;
  const scale = Math.max(
    words(scaleOf(left)) + words(scaleOf(right)),
    words(scaleOf(left) + scaleOf(right) + 4),
  );
  if (scale > 27) refuse('this chain of divisions', 'round the first quotient');
  return {
    ...fromDigits(truncated(left, right, scale, dialect), scale),
    shown: (left.shown ?? scaleOf(left)) + 4,
    terminates: left.shown === undefined && /^(1|2|4|5|10|100|1000|10000)(\.0*)?$/.test(right.constant ?? ''),
  };
};

/** PostgreSQL picks a scale for each row that gives at least 16 digits, which it counts in groups of four. */
export const postgresQuotient: Division = (left, right, dialect) => {
  const [leftScale, rightScale] = [scaleOf(left), scaleOf(right)];
  if (Math.max(leftScale, rightScale) >= numericScale)
    return estimate(`${estimateInput(left)} / ${divisor(estimateInput(right), dialect)}`);
  const leadingGroup = (digits: string, scale: number) => {
    const text = `CAST(abs(${digits}) AS VARCHAR)`;
    const place = `(length(${text}) + ${399 - scale})`;
    return { weight: `${place} // 4`, value: `CAST(left(${text} || '000', ${place} % 4 + 1) AS INTEGER)` };
  };
  const sql = once([digitsOf(left), divisor(digitsOf(right), dialect)], (a, b) => {
    const [x, y] = [leadingGroup(a, leftScale), leadingGroup(b, rightScale)];
    const weight = `${x.weight} - ${y.weight} - CAST(${x.value} <= ${y.value} AS INTEGER)`;
    const chosen = `CASE WHEN ${a} <> 0 AND ${b} <> 0 THEN greatest(16 - 4 * (${weight}), ${leftScale}, ${rightScale}) ELSE ${leftScale} END`;
    return once([chosen], (scale) => {
      const digits = roundOff(`(${a} * ${powerOfTen(`${scale} + ${1 + rightScale - leftScale}`)} // ${b})`);
      return refuseWhen(
        `${scale} > ${numericScale}`,
        'a numeric quotient below 0.00000001',
        `${digits} * ${powerOfTen(`${numericScale} - ${scale}`)}`,
      );
    });
  });
  return { ...fromDigits(sql, numericScale), loose: true };
};
