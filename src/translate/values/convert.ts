// The conversions that a database makes without being asked.
import type { DialectRules } from '../dialect.ts';
import { refuse, refuseWhen } from '../refusal.ts';
import { numberConstant } from './constants.ts';
import { refuseEstimate } from './estimates.ts';
import {
  asDecimal,
  decimal,
  isInstant,
  isNumber,
  typedAs,
  once,
  typed,
  type TypeKind,
  type SourceType,
  type Typed,
} from './typed.ts';

const isoDate = /^\d{4}-\d\d-\d\d$/;
const isoInstant = String.raw`\d{4}-\d\d-\d\d([ T]([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,6})?)?)?`;

const duckdbTypes: Partial<Record<TypeKind, string>> = {
  boolean: 'BOOLEAN',
  integer: 'BIGINT',
  float: 'DOUBLE',
  real: 'FLOAT',
  text: 'VARCHAR',
  date: 'DATE',
  timestamp: 'TIMESTAMP',
  interval: 'INTERVAL',
  uuid: 'UUID',
};

/** Casts to the DuckDB type that stands for `type`. Left to itself, DuckDB may drop digits to find a common type. */
export function widen(value: Typed, type: SourceType = value): Typed {
  if (type.kind === 'decimal') return typedAs(type, asDecimal(value.sql, type.scale ?? 0));
  if (value.estimated && type.kind === 'float') refuseEstimate();
  const name = duckdbTypes[type.kind];
  // Only by way of text does DuckDB find the float nearest to a long decimal.
  const sql = type.kind === 'float' && value.kind === 'decimal' ? `CAST(${value.sql} AS VARCHAR)` : value.sql;
  return typedAs(type, name ? `CAST(${sql} AS ${name})` : sql);
}

/** Rounds a MySQL quotient to the digits that it shows. */
export function roundToShown(value: Typed): Typed {
  return value.shown === undefined
    ? value
    : { ...decimal(`round(${value.sql}, ${value.shown})`, value.shown), settled: true };
}

export function toNumber(value: Typed, dialect: DialectRules, where: string): Typed {
  if (value.kind === 'null' || (value.kind === 'boolean' && dialect.weaklyTyped))
    return widen(value, { kind: 'integer' });
  return isNumber(value) && value.kind !== 'real' ? value : mismatch(where, value);
}

export const plainInteger = String.raw` *[+-]?\d{1,18} *`;
export const plainNumber = String.raw` *[+-]?(\d+\.?\d*|\.\d+) *`;

/** Text that is not plainly a number is an error in one database and 0 in the next. */
export function numericText(value: Typed, pattern: string, construct: string): string {
  return once([value.sql], (text) =>
    refuseWhen(`NOT regexp_full_match(${text}, '${pattern}')`, construct, text),
  );
}

export function textAsNumber(value: Typed, other: SourceType, dialect: DialectRules, where: string): Typed {
  if (dialect.untypedStrings) return adapt(value, other, dialect, where);
  if (!dialect.weaklyTyped) return value;
  const [kind, pattern, noun] = dialect.dynamicallyTyped
    ? (['integer', plainInteger, 'a whole number'] as const)
    : (['float', plainNumber, 'a number'] as const);
  return widen(typed('text', numericText(value, pattern, `${where} on text that is not ${noun}`)), { kind });
}

export function toCondition(value: Typed, dialect: DialectRules): string {
  if (value.kind === 'boolean') return value.sql;
  if (value.kind === 'null') return 'CAST(NULL AS BOOLEAN)';
  return dialect.weaklyTyped && isNumber(value) ? `(${value.sql} <> 0)` : mismatch('a condition', value);
}

export function asSourceText(value: Typed, dialect: DialectRules, where: string): Typed {
  if (value.kind === 'text') return value;
  if (value.loose) refuse(`${where} on a number whose digits vary by row`, 'round it or format it first');
  if (value.kind === 'boolean' && dialect.weaklyTyped)
    return widen(toNumber(value, dialect, where), { kind: 'text' });
  if (value.kind === 'float' && (dialect.dynamicallyTyped || dialect.untypedStrings))
    return typed('text', floatText(value.sql, dialect));
  const printsAlike =
    ['null', 'integer', 'date', 'uuid'].includes(value.kind) ||
    (value.kind === 'decimal' && dialect.fractions === 'decimal') ||
    (value.kind === 'timestamp' && dialect.dynamicallyTyped);
  if (value.kind === 'float') refuse(`${where} on a float`, 'cast it to a decimal first');
  if (value.kind === 'timestamp' && !printsAlike) refuse(`${where} on a timestamp`, 'format it first');
  if (!printsAlike) mismatch(where, value);
  return widen(value.kind === 'decimal' ? widen(roundToShown(value)) : value, { kind: 'text' });
}

/** Databases, and their versions, agree on a float that has at most 15 digits and no exponent. */
function floatText(sql: string, dialect: DialectRules): string {
  return once([sql], (x) => {
    const unusual = `${x} <> 0 AND (abs(${x}) NOT BETWEEN 1e-4 AND 1e14 OR CAST(printf('%.15g', ${x}) AS DOUBLE) <> ${x})`;
    const text = `CAST(${x} + 0 AS VARCHAR)`;
    const printed = dialect.dynamicallyTyped ? text : `regexp_replace(${text}, '\\.0$', '')`;
    return refuseWhen(unusual, 'the text of a float with an exponent or over 15 digits', printed);
  });
}

/** Reads ISO text as an instant. Each database has its own way with any other text. */
export function toInstant(value: Typed, where: string): Typed {
  if (isInstant(value)) return value;
  if (value.instant) return value.instant;
  if (value.kind === 'null') return widen(value, { kind: 'timestamp' });
  if (value.kind !== 'text') mismatch(where, value);
  if (value.constant === undefined) {
    const read = (text: string) =>
      refuseWhen(
        `NOT regexp_full_match(${text}, '${isoInstant}')`,
        `${where} on text that is not an ISO date`,
        `CAST(${text} AS TIMESTAMP)`,
      );
    return typed('timestamp', once([value.sql], read));
  }
  if (!new RegExp(`^${isoInstant}Z?$`).test(value.constant))
    refuse(`'${value.constant}' as a date`, 'write YYYY-MM-DD or YYYY-MM-DD hh:mm:ss');
  const day = value.constant.slice(0, 10);
  if (new Date(day).toJSON()?.slice(0, 10) !== day) refuse(`the impossible date '${day}'`);
  return widen(value, { kind: isoDate.test(value.constant) ? 'date' : 'timestamp' });
}

/** A string constant takes the type of the value that it meets. */
export function adapt(value: Typed, other: SourceType, dialect: DialectRules, where: string): Typed {
  if (value.instant && isInstant(other)) return value.instant;
  if (value.constant === undefined) return value;
  if (value.kind === 'float' && other.kind === 'decimal' && dialect.fractions === 'float') {
    return numberConstant(value.constant, 'decimal');
  }
  if (value.kind !== 'text' || dialect.dynamicallyTyped) return value;
  if (other.kind === 'boolean' && dialect.untypedStrings && /^(t|f|true|false)$/i.test(value.constant))
    return widen(value, other);
  if (other.kind === 'uuid') return widen(value, other);
  const numeral = other.kind === 'integer' ? /^-?\d{1,15}$/ : /^-?\d+(\.\d+)?$/;
  if (isNumber(other) && numeral.test(value.constant))
    return numberConstant(value.constant, dialect.fractions);
  if (!isInstant(other)) return value;
  const instant = toInstant(value, where);
  const dropsTime = other.kind === 'date' && instant.kind === 'timestamp' && !dialect.weaklyTyped;
  if (dropsTime && dialect.untypedStrings) return widen(instant, other);
  return dropsTime ? refuse(`a date beside '${value.constant}'`, 'cast one of the two') : instant;
}

/** Brings values to one type, as the branches of CASE or the sides of a UNION are. */
export function unify(
  values: readonly Typed[],
  dialect: DialectRules,
  where: string,
): { type: SourceType; values: Typed[] } {
  const lead = values.find((value) => value.kind !== 'null' && value.constant === undefined);
  let all = values.map((value) =>
    lead && !dialect.weaklyTyped ? adapt(value, lead, dialect, where) : value,
  );
  const kinds = () => new Set(all.map(({ kind }) => kind).filter((kind) => kind !== 'null'));
  if (dialect.weaklyTyped && kinds().size > 1) {
    const asText = kinds().has('text') || (dialect.dynamicallyTyped && all.some(isInstant));
    all = all.map((value) => {
      if (value.kind === 'boolean') return toNumber(value, dialect, where);
      return asText && (isInstant(value) || !dialect.dynamicallyTyped)
        ? asSourceText(value, dialect, where)
        : value;
    });
  }
  const type = commonType(
    all.filter(({ kind }) => kind !== 'null'),
    dialect,
    where,
  );
  const fits = (value: Typed) =>
    value.kind === type.kind && (type.kind !== 'decimal' || value.scale === type.scale);
  return { type, values: all.map((value) => (fits(value) ? value : widen(value, type))) };
}

function commonType(values: readonly Typed[], dialect: DialectRules, where: string): SourceType {
  const has = (kind: TypeKind) => values.some((value) => value.kind === kind);
  const [first] = values;
  if (!first) return { kind: 'null' };
  const loose = values.some((value) => value.loose);
  if (values.every(isNumber) && !has('real')) {
    if (has('float')) return { kind: 'float', loose: loose || (dialect.dynamicallyTyped && has('integer')) };
    if (!has('decimal')) return { kind: 'integer', wide: values.some((value) => value.wide) };
    const scales = values.map((value) => value.scale ?? 0);
    const shown = values.some((value) => value.shown !== undefined)
      ? Math.max(...values.map((value) => value.shown ?? value.scale ?? 0))
      : undefined;
    return {
      kind: 'decimal',
      scale: Math.max(...scales),
      shown,
      estimated: values.some((value) => value.estimated),
      loose: loose || (dialect.scalePerValue && new Set(scales).size > 1),
    };
  }
  if (values.every(isInstant)) return { kind: has('timestamp') ? 'timestamp' : 'date' };
  return values.every(({ kind }) => kind === first.kind) ? { kind: first.kind } : mismatch(where, ...values);
}

const kindNames: Partial<Record<TypeKind, string>> = {
  real: 'a 32-bit float',
  opaque: 'a value of this type',
  text: 'text',
  null: 'NULL',
  integer: 'an integer',
  interval: 'an interval',
};

export function mismatch(where: string, ...values: readonly SourceType[]): never {
  const kinds = new Set(values.map(({ kind }) => kindNames[kind] ?? `a ${kind}`));
  return refuse(`${where} on ${[...kinds].join(' and ')}`);
}
