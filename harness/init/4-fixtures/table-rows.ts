import {
  booleanType,
  dateType,
  Decimal,
  floatType,
  integerType,
  listOf,
  stringType,
  timestampType,
  toJson,
  toText,
} from '../../../src/base/index.ts';
import type { LogicalType, Result, Row, Value } from '../../../src/base/index.ts';
import { formatInstant } from '../../../src/index.ts';
import type { SqlScalar, SourceField, SourceTable } from '../2-analysis/source-table.ts';
import { isTime, inferKind } from '../2-analysis/infer-kind.ts';
import { inventValue } from '../3-rows/invent-value.ts';
import { knownCell } from '../3-rows/known-rows.ts';
import type { ValueDomain } from '../3-rows/value-domains.ts';
import type { GeneratedRows, GeneratedRow } from '../3-rows/generate-rows.ts';

const types = {
  boolean: booleanType,
  integer: integerType,
  float: floatType,
  string: stringType,
  date: dateType,
  timestamp: timestampType,
};

/** Takes one table's columns from the generated rows. A table that is looked up, or has a key, repeats no row. */
export function tableRows(
  table: SourceTable,
  fields: readonly SourceField[],
  generated: GeneratedRows,
): Result {
  const rows = withPartnersForKnownRows(table, generated)
    .filter(({ isOrphan }) => table.isDriving || !isOrphan)
    .map((row, ordinal): Row => fields.map((field) => cellOf(field, { generated, row, ordinal })));
  const mayRepeat = table.isDriving && !fields.some(({ isUnique }) => isUnique);
  return {
    columns: fields.map((field) => ({ name: field.name, type: typeOf(field) })),
    rows: mayRepeat ? rows : [...new Map(rows.map((row) => [toJson(row), row])).values()],
  };
}

/** Past this number, the known rows of a large table are left without a partner. */
const maxPartners = 20;

/** If rows that are already known look this table up, it gets one row for each of their keys. */
function withPartnersForKnownRows(
  table: SourceTable,
  { rows, domains }: GeneratedRows,
): readonly GeneratedRow[] {
  const knownIn = ({ fields }: ValueDomain) => fields.find((field) => field.isKnown && field.table.isDriving);
  const [key, secondKey] = [...table.fields.values()]
    .flatMap((field) => domains.get(field) ?? [])
    .filter((domain) => domain.isShared && knownIn(domain));
  const known = key && knownIn(key);
  if (!known || secondKey || table.isDriving || table.knownRows) return rows;
  const values = new Set(known.table.knownRows?.rows.map((row) => knownCell(row, known, key)));
  const partners = rows.filter(({ isOrphan }) => !isOrphan);
  return [...values].slice(0, maxPartners).map((value, at) => {
    const row = partners.find((each) => each.values.get(key) === value) ?? partners[at % partners.length];
    return { values: new Map(row?.values).set(key, value), isOrphan: false };
  });
}

/** DuckDB's `epoch_ms` converts in both directions, so a column that is also used as a time is no epoch number. */
function shapeOf(field: SourceField): SourceField['shape'] {
  return field.shape?.form === 'epoch' && (field.hints.has('time') || field.hints.has('timestamp'))
    ? undefined
    : field.shape;
}

function typeOf(field: SourceField): LogicalType {
  const [part = field] = field.parts.values();
  switch (shapeOf(field)?.form) {
    case undefined: {
      const { kind, isStoredAsText } = inferKind(field);
      // The invented numbers have up to three digits before the point.
      if (field.storedType?.kind === 'decimal' && field.storedType.precision > field.storedType.scale + 3)
        return field.storedType;
      return isStoredAsText ? stringType : types[kind];
    }
    case 'list':
      return listOf(typeOf(part));
    case 'struct':
      return {
        kind: 'struct',
        fields: [...field.parts].map(([name, member]) => ({ name, type: typeOf(member) })),
      };
    case 'map':
      return { kind: 'map', key: stringType, value: typeOf(part) };
    case 'epoch':
      return integerType;
    default:
      return stringType;
  }
}

interface Position {
  readonly generated: GeneratedRows;
  readonly row: GeneratedRow;
  readonly ordinal: number;
}

function cellOf(field: SourceField, at: Position, inJson = false): Value {
  const shape = shapeOf(field);
  const [part = field] = field.parts.values();
  const members = () =>
    Object.fromEntries(
      [...field.parts].map(([key, member]) => [key, cellOf(member, at, inJson || shape?.form === 'json')]),
    );
  switch (shape?.form) {
    case undefined:
      return leafOf(field, at);
    case 'list': {
      const element = cellOf(part, at, inJson);
      const isPlain =
        !part.shape && inferKind(part).kind === 'string' && !at.generated.domains.get(part)?.isShared;
      return isPlain && at.ordinal % 2 === 1 ? [element, inventValue(part.name, 'string', 25, 0)] : [element];
    }
    case 'struct':
    case 'map':
      return members();
    case 'json': {
      const value = field.parts.has('[]') ? Object.values(members()).slice(0, 1) : members();
      return inJson ? value : toJson(value);
    }
    case 'split': {
      const own = scalarAt(field, at);
      // If the whole text is also compared or joined, its own value must stay.
      if (
        typeof own === 'string' &&
        own.includes(shape.separator) &&
        (field.literals.has(own) || field.peers.size > 1)
      )
        return own;
      const count = Math.max(2, ...[...field.parts.keys()].map(Number));
      const pieces = Array.from({ length: count }, (_, index) => field.parts.get(String(index + 1)));
      return pieces.map((piece) => toText(piece ? (cellOf(piece, at) ?? '') : 'part')).join(shape.separator);
    }
    case 'epoch':
      return Math.round(Number(scalarAt(part, at)) / shape.unitMs);
    case 'formatted':
      return strftime(Number(scalarAt(part, at)), shape.format);
  }
}

function scalarAt(field: SourceField, { generated, row }: Position): SqlScalar {
  const domain = generated.domains.get(field);
  return (domain && row.values.get(domain)) ?? null;
}

function leafOf(field: SourceField, at: Position): Value {
  const [value, { kind, isStoredAsText }] = [scalarAt(field, at), inferKind(field)];
  if (value === null) return null;
  const type = typeOf(field);
  if (type.kind === 'decimal') return new Decimal(Number(value).toFixed(type.scale));
  const isText = isStoredAsText || kind === 'string';
  if (!isTime(kind) || typeof value !== 'number') return isText ? String(value) : value;
  return kind === 'date' || isText ? strftime(value, kind === 'date' ? '%F' : '%F %T') : formatInstant(value);
}

/** Formats a time in UTC, with the directives that sources commonly use. */
export function strftime(ms: number, format: string): string {
  const date = new Date(ms);
  const [Y = '', m = '', d = '', H = '', M = '', S = ''] = date.toISOString().split(/\D/);
  const named = (options: Intl.DateTimeFormatOptions) =>
    date.toLocaleString('en-US', { ...options, timeZone: 'UTC' });
  const spellings = [
    { Y, m, d, H, M, S, i: M, s: S, y: Y.slice(2), F: `${Y}-${m}-${d}`, T: `${H}:${M}:${S}` },
    { I: String(Number(H) % 12 || 12).padStart(2, '0'), p: Number(H) < 12 ? 'AM' : 'PM' },
    { f: '000000', g: '000', z: '+00:00', Z: 'UTC' },
    { b: named({ month: 'short' }), B: named({ month: 'long' }) },
    { a: named({ weekday: 'short' }), A: named({ weekday: 'long' }) },
  ];
  const directives = new Map(spellings.flatMap((each) => Object.entries<string | undefined>(each)));
  return format.replace(/%-?(.)/g, (_, letter: string) => directives.get(letter) ?? letter);
}
