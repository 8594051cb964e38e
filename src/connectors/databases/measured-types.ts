// Some columns declare more digits than an engine can store, or none: PostgreSQL's bare `numeric`, BigQuery's
// BIGNUMERIC, Snowflake's nanoseconds. Their types are settled by the values that they hold.
import { Decimal, listOf, timestampType, isList } from '../../base/values/result.ts';
import type { Column, LogicalType, Row, Value } from '../../base/values/result.ts';
import { entriesOf, nanosecondTimestamp } from '../exact-values.ts';

export const measuredDecimal: LogicalType = { kind: 'decimal', precision: 38, scale: 9 };
export const measuredTimestamp: LogicalType = { kind: 'timestamp' };

/** A decimal gets at least this scale, to leave room for finer values in a later increment. */
const usualScale = 9;
const duckdbDigits = 38;
const clickhouseDigits = 76;

export function isMeasured(type: LogicalType): boolean {
  if (type.kind === 'list') return isMeasured(type.element);
  if (type.kind === 'struct') return type.fields.some((field) => isMeasured(field.type));
  return type === measuredDecimal || type === measuredTimestamp;
}

interface TypeGauge {
  see(value: Value): void;
  type(): LogicalType;
}

/** Watches rows go by, and then gives the columns with their measured types settled. */
export function typeMeasurer(columns: readonly Column[]): {
  see(rows: readonly Row[]): void;
  columns(): Column[];
} {
  const gauges = columns.map(({ name, type }) => ({ name, gauge: gaugeFor(type) }));
  return {
    see: (rows) => gauges.forEach(({ gauge }, at) => rows.forEach((row) => gauge.see(row[at] ?? null))),
    columns: () => gauges.map(({ name, gauge }) => ({ name, type: gauge.type() })),
  };
}

function gaugeFor(type: LogicalType): TypeGauge {
  if (!isMeasured(type)) return { see() {}, type: () => type };
  if (type.kind === 'list') {
    const element = gaugeFor(type.element);
    return {
      see: (value) => (isList(value) ? value : []).forEach((item) => element.see(item)),
      type: () => listOf(element.type()),
    };
  }
  if (type.kind === 'struct') {
    const members = typeMeasurer(type.fields);
    return {
      see(value) {
        const byName = new Map(entriesOf(value));
        members.see([type.fields.map(({ name }) => byName.get(name) ?? null)]);
      },
      type: () => ({ kind: 'struct', fields: members.columns() }),
    };
  }
  return type === measuredDecimal ? decimalGauge() : timestampGauge();
}

function decimalGauge(): TypeGauge {
  let [whole, fraction] = [0, 0];
  return {
    see(value) {
      if (!(value instanceof Decimal)) return;
      const [before = '', after = ''] = value.text.replace(/^-?0?/, '').split('.');
      [whole, fraction] = [Math.max(whole, before.length), Math.max(fraction, after.length)];
    },
    type() {
      if (whole + fraction > duckdbDigits) {
        return { kind: 'decimal', precision: Math.max(whole + fraction, clickhouseDigits), scale: fraction };
      }
      const scale = Math.max(fraction, Math.min(usualScale, duckdbDigits - whole));
      return { kind: 'decimal', precision: duckdbDigits, scale };
    },
  };
}

/** Chooses nanoseconds only if a value has them, because with them the engines' timestamps end in 2262. */
function timestampGauge(): TypeGauge {
  let isFine = false;
  return {
    see(value) {
      isFine ||= typeof value === 'string' && /\.\d{7}/.test(value);
    },
    type: () => (isFine ? nanosecondTimestamp : timestampType),
  };
}
