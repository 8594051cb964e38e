import type { CastRule } from '../dialect.ts';
import { refuse, refuseWhen } from '../refusal.ts';
import {
  mismatch,
  numericText,
  plainInteger,
  plainNumber,
  toInstant,
  toNumber,
  asSourceText,
  widen,
} from './convert.ts';
import { forRounding } from './estimates.ts';
import { parseInterval } from './intervals.ts';
import { decimal, once, typed, type Typed } from './typed.ts';

const notANumber = 'a cast of text that is not a number';

/** How fractions become whole. `even` rounds a float's halves to even, and a decimal's away from zero. */
export type Rounding = 'truncate' | 'away' | 'even';

export function roundFloat(sql: string, rounding: Rounding): string {
  if (rounding !== 'even') return `${rounding === 'away' ? 'round' : 'trunc'}(${sql})`;
  return once(
    [sql],
    (x) => `CASE WHEN abs(${x} - trunc(${x})) = 0.5 THEN 2 * round(${x} / 2) ELSE round(${x}) END`,
  );
}

export function toInteger(rounding: Rounding, type: 'SMALLINT' | 'INTEGER' | 'BIGINT' = 'BIGINT'): CastRule {
  return (value, _, dialect) => {
    const whole = (sql: string): Typed => ({
      kind: 'integer',
      wide: type === 'BIGINT',
      sql: `CAST(${sql} AS ${type})`,
    });
    if (value.kind === 'text')
      return whole(numericText(value, plainInteger, 'a cast of text that is not a whole number'));
    if (value.kind === 'boolean') return whole(value.sql);
    const { kind, sql } = toNumber(value, dialect, 'a cast to an integer');
    if (kind === 'integer') return whole(sql);
    return whole(roundFloat(sql, kind === 'decimal' && rounding === 'even' ? 'away' : rounding));
  };
}

export const toFloat: CastRule = (value, type, dialect) => {
  if (type.size !== undefined) refuse(`a cast to ${type.name.toUpperCase()}(${type.size})`);
  if (value.kind === 'text')
    return typed('float', `CAST(${numericText(value, plainNumber, notANumber)} AS DOUBLE)`);
  return widen(value.kind === 'real' ? value : toNumber(value, dialect, 'a cast to a float'), {
    kind: 'float',
  });
};

/**
 * @param bare the precision and scale of the type without any; `keep` leaves the value's own
 * @param floatDigits the significant digits that the source reads of a float; `shortest` is as it prints
 */
export function toDecimal(bare: readonly [number, number] | 'keep', floatDigits?: 15 | 'shortest'): CastRule {
  return (value, type, dialect) => {
    const where = `a cast to ${type.name.toUpperCase()}`;
    const number = value.kind === 'text' ? value : toNumber(value, dialect, where);
    let { sql } = number;
    if (number.kind === 'text') sql = numericText(number, plainNumber, notANumber);
    if (number.kind === 'float') {
      if (!floatDigits) mismatch(where, number);
      sql = floatDigits === 15 ? `printf('%.15g', ${sql})` : `CAST(${sql} AS VARCHAR)`;
    }
    const exact = number.kind === 'integer' || number.kind === 'decimal';
    const size = type.size === undefined ? bare : ([type.size, type.scale ?? 0] as const);
    if (size === 'keep') {
      if (exact)
        return { ...decimal(sql, number.scale ?? 0), loose: number.loose, estimated: number.estimated };
      const fits = (text: string) =>
        refuseWhen(
          `CAST(${text} AS DECIMAL(38, 20)) <> CAST(${text} AS DECIMAL(38, 18))`,
          `${where} with over 18 digits after the point`,
          text,
        );
      return { ...decimal(once([sql], fits), 18), loose: true };
    }
    const [precision, scale] = size;
    if (precision > 38) refuse(`${where} with over 38 digits`);
    const rounded = number.kind === 'decimal' ? `round(${forRounding(number, scale)}, ${scale})` : sql;
    return { kind: 'decimal', scale, sql: `CAST(${rounded} AS DECIMAL(${precision}, ${scale}))` };
  };
}

/** A cast to text. `length` says what the source does with the length in `VARCHAR(3)`. */
export function toString(length: 'cuts' | 'ignored' | 'refused'): CastRule {
  return (value, type, dialect) => {
    const spelt = value.kind === 'boolean' && !dialect.weaklyTyped;
    const { sql } = spelt ? widen(value, { kind: 'text' }) : asSourceText(value, dialect, 'a cast to text');
    if (type.size === undefined || length === 'ignored') return typed('text', sql);
    return length === 'cuts'
      ? typed('text', `left(${sql}, ${type.size})`)
      : refuse('a cast to text with a length');
  };
}

export const toDate: CastRule = (value) => widen(toInstant(value, 'a cast to DATE'), { kind: 'date' });

export const toTimestamp: CastRule = (value, type) => {
  if (type.size !== undefined && type.size !== 6)
    refuse(`a cast to ${type.name.toUpperCase()}(${type.size})`);
  return widen(toInstant(value, 'a cast to a timestamp'), { kind: 'timestamp' });
};

/** A cast to a type of whole seconds. A fraction is refused, since some versions round it and others cut it. */
export const toWholeTimestamp: CastRule = (value, type, dialect) => {
  const { sql } = toTimestamp(value, type, dialect);
  const checked = (time: string) =>
    refuseWhen(`${time} <> date_trunc('second', ${time})`, 'a cast that drops a fraction of a second', time);
  return typed('timestamp', type.size === 6 ? sql : once([sql], checked));
};

export const toBoolean: CastRule = (value) => {
  if (value.kind === 'integer') return typed('boolean', `(${value.sql} <> 0)`);
  const plain =
    value.kind === 'boolean' || value.kind === 'null' || /^(true|false)$/i.test(value.constant ?? '');
  return plain ? widen(value, { kind: 'boolean' }) : mismatch('a cast to BOOLEAN', value);
};

export const toInterval: CastRule = (value) => parseInterval(value);
