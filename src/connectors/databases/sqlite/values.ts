// SQLite types values, not columns. So a column gets the first type that all of its values fit.
import {
  Decimal,
  booleanType,
  dateType,
  floatType,
  integerType,
  stringType,
  integerValue,
} from '../../../base/values/result.ts';
import type { LogicalType } from '../../../base/values/result.ts';
import { measuredTimestamp } from '../measured-types.ts';
import * as readers from '../text-readers.ts';
import type { ColumnReader, ValueReader } from '../vendor.ts';
import type { SqliteColumn, SqliteValue } from './reader.ts';

type Present = NonNullable<SqliteValue>;

interface Candidate extends ValueReader<Present> {
  readonly fits: (value: Present) => boolean;
}

const integer: Candidate = {
  type: integerType,
  fits: (value) => typeof value === 'bigint',
  read: (value) => integerValue(value as bigint),
};

const float: Candidate = {
  type: floatType,
  fits: (value) =>
    typeof value === 'number' || (typeof value === 'bigint' && Number.isSafeInteger(Number(value))),
  read: Number,
};

const text: Candidate = { type: stringType, fits: (value) => typeof value !== 'object', read: String };

const bytes: Candidate = {
  type: { kind: 'bytes' },
  fits: () => true,
  read: (value) => Buffer.from(typeof value === 'object' ? value : String(value)).toString('base64'),
};

const nothing: Candidate = { type: { kind: 'unknown' }, fits: () => false, read: () => null };

const boolean: Candidate = {
  type: booleanType,
  fits: (value) => value === 0n || value === 1n,
  read: (value) => value === 1n,
};

const date: Candidate = {
  type: dateType,
  fits: (value) => typeof value === 'string' && isDate(value),
  read: String,
};

const timeOfDay = /^([ T]([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,9})?)?(Z| ?[+-][01]\d:[0-5]\d)?)?$/;

const timestamp: Candidate = {
  type: measuredTimestamp,
  fits: (value) => typeof value === 'string' && isDate(value.slice(0, 10)) && timeOfDay.test(value.slice(10)),
  read(value) {
    const written = String(value).replace(/Z$/, '');
    return readers.timestamp.read(isDate(written) ? `${written} 00:00` : written);
  },
};

function isDate(written: string): boolean {
  return /^\d{4}-\d\d-\d\d$/.test(written) && new Date(written).toJSON()?.startsWith(written) === true;
}

function decimal(precision: number, scale: number): Candidate {
  const type: LogicalType = { kind: 'decimal', precision, scale };
  const digits = new RegExp(`^-?(0|\\d{0,${precision - scale}})(\\.\\d{0,${scale}})?$`);
  return {
    type,
    fits: (value) => (typeof value === 'number' || typeof value === 'bigint') && digits.test(String(value)),
    read: (value) => new Decimal(String(value)),
  };
}

/** The type to try first for a declared type. The last four tests follow SQLite's rules of affinity. */
function declaredCandidate(declared: string): Candidate {
  const [, precision = 0, scale = 0] =
    /^(?:DECIMAL|NUMERIC)\s*\(\s*(\d+)\s*(?:,\s*(\d+)\s*)?\)$/i
      .exec(declared)
      ?.map((part) => Number(part ?? 0)) ?? [];
  if (precision > 0 && precision <= 38 && scale <= precision) return decimal(precision, scale);
  if (/^BOOL/i.test(declared)) return boolean;
  if (/^(DATETIME|TIMESTAMP)/i.test(declared)) return timestamp;
  if (/^DATE$/i.test(declared)) return date;
  if (/INT/i.test(declared)) return integer;
  if (/CHAR|CLOB|TEXT/i.test(declared)) return { ...text, fits: (value) => typeof value === 'string' };
  if (/BLOB/i.test(declared)) return { ...bytes, fits: (value) => typeof value === 'object' };
  return /REAL|FLOA|DOUB|NUM|DEC/i.test(declared) ? float : nothing;
}

/** Watches a query's rows go by, and then tells how to read them. */
export class ColumnTypeInference {
  readonly #columns: { readonly name: string; candidates: readonly Candidate[] }[];

  constructor(columns: readonly SqliteColumn[]) {
    this.#columns = columns.map(({ name, declared }) => ({
      name,
      candidates: [declaredCandidate(declared), integer, float, text, bytes],
    }));
  }

  see(rows: readonly (readonly SqliteValue[])[]): void {
    for (const [at, column] of this.#columns.entries()) {
      const values = rows.map((row) => row[at] ?? null).filter((value) => value !== null);
      column.candidates = column.candidates.filter(({ fits }) => values.every(fits));
    }
  }

  fields(): ColumnReader<Present>[] {
    return this.#columns.map(({ name, candidates: [first = bytes] }) => ({ name, ...first }));
  }
}
