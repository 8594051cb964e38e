import { Decimal, isList, type LogicalType, type Value } from '../../base/values/result.ts';
import type { DialectRules } from '../dialect.ts';
import { ownEntry, TranslationError, refuse } from '../refusal.ts';
import { decimal, quote, typed, type Typed } from './typed.ts';

export const nullValue: Typed = typed('null', 'NULL');

export function stringConstant(text: string, sql = quote(text)): Typed {
  if (text.includes('\0')) refuse('a string with a NUL character');
  return { kind: 'text', sql, constant: text };
}

/** Types a number by its text. `placeholder` is the SQL that gives the number, if it is not written out. */
export function numberConstant(
  text: string,
  fractions: DialectRules['fractions'],
  placeholder?: string,
): Typed {
  const sql = placeholder ?? quote(text);
  if (/^-?\d+$/.test(text)) {
    const size = BigInt(text.replace('-', ''));
    if (size >= 2n ** 63n) refuse(`the number ${text}`);
    const written = text.startsWith('-') ? `(${text})` : text;
    return {
      kind: 'integer',
      wide: size >= 2n ** 31n,
      constant: text,
      sql: placeholder ? `CAST(${sql} AS BIGINT)` : written,
    };
  }
  if (!/^-?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text)) refuse(`the number ${text}`);
  if (fractions === 'float') return { kind: 'float', constant: text, sql: `CAST(${sql} AS DOUBLE)` };
  // Some read an exponent as a float, others as a decimal.
  if (/e/i.test(text)) refuse(`the number ${text}`, 'write it without an exponent');
  return { ...decimal(sql, text.split('.')[1]?.length ?? 0), constant: text };
}

type Parameters = Readonly<Record<string, Value>>;

/** A placeholder has the type with which the source's driver would send its value. */
export function parameter(name: string, values: Parameters, dialect: DialectRules): Typed {
  const value = ownEntry(values, name);
  if (value === undefined)
    throw new TranslationError(`the placeholder :${name} has no value`, undefined, 'missing_parameter');
  if (!/^\w+$/.test(name)) refuse(`the placeholder :${name}`);
  return scalar(name, value, dialect, `CAST($${name} AS VARCHAR)`);
}

/** After IN, a placeholder may hold a list. Its items are written out as literals. */
export function parameterList(name: string, values: Parameters, dialect: DialectRules): Typed[] {
  const value = ownEntry(values, name) ?? null;
  if (!isList(value)) return [parameter(name, values, dialect)];
  if (value.length === 0) refuse(`the empty list in :${name}`);
  return value.map((item) => scalar(name, item, dialect));
}

function scalar(name: string, value: Value, dialect: DialectRules, sql?: string): Typed {
  if (value === null) return nullValue;
  if (typeof value === 'boolean') return typed('boolean', `CAST(${sql ?? value} AS BOOLEAN)`);
  if (typeof value === 'string') return stringConstant(value, sql);
  if (typeof value === 'number' && !Number.isSafeInteger(value)) {
    if (!Number.isFinite(value)) refuse(`the value of :${name}, which is not a finite number,`);
    return typed('float', `CAST(${sql ?? quote(String(value))} AS DOUBLE)`);
  }
  if (typeof value === 'object' && !(value instanceof Decimal)) refuse(`the list or mapping in :${name}`);
  return numberConstant(value.toString(), dialect.dynamicallyTyped ? 'float' : 'decimal', sql);
}

export function storedColumn(sql: string, type: LogicalType, dialect: DialectRules): Typed {
  const column = (value: Typed): Typed => ({ ...value, stored: true });
  switch (type.kind) {
    case 'integer':
      if (type.bits > 64 || (type.bits === 64 && !type.signed)) return column(decimal(sql, 0));
      return column({
        kind: 'integer',
        wide: type.bits === 64,
        sql: type.signed ? sql : `CAST(${sql} AS BIGINT)`,
      });
    case 'decimal':
      if (!dialect.dynamicallyTyped) return column({ kind: 'decimal', scale: type.scale, sql });
      return column({ kind: 'float', loose: true, sql: `CAST(CAST(${sql} AS VARCHAR) AS DOUBLE)` });
    case 'float':
      return column(typed(type.bits === 32 ? 'real' : 'float', sql));
    case 'string':
      return column(typed('text', sql));
    case 'timestamp':
      return column(typed('timestamp', `CAST(${sql} AS TIMESTAMP)`));
    case 'boolean':
    case 'date':
    case 'uuid':
      return column(typed(type.kind, sql));
    default:
      return typed('opaque', sql);
  }
}
