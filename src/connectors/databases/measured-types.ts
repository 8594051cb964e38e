// Some columns declare more digits than an engine can store, or none: PostgreSQL's bare `numeric`, BigQuery's
// BIGNUMERIC, Snowflake's nanoseconds. Their types are settled by the values that they hold.
import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { Decimal, listOf, timestampType, isList } from '../../base/values/result.ts';
import type { Column, LogicalType, Row, Value, RowStream } from '../../base/values/result.ts';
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

/** Reads all the rows into `folder`, to settle their measured types, and streams them from there. */
export async function spool({ columns, batches }: RowStream, folder: string): Promise<RowStream> {
  const measure = typeMeasurer(columns);
  const paths: string[] = [];
  for await (const rows of batches) {
    measure.see(rows);
    const path = join(folder, String(paths.length));
    paths.push(path);
    await writeFile(path, packRows(rows));
  }
  async function* replay(): AsyncGenerator<readonly Row[]> {
    for (const path of paths) {
      const rows = unpackRows(await readFile(path));
      await rm(path);
      yield rows;
    }
  }
  return { columns: measure.columns(), batches: replay() };
}

export const packRows = (rows: readonly Row[]): Buffer => serialize(mapLeaves(rows, pack));
export const unpackRows = (bytes: Buffer): Row[] => mapLeaves(deserialize(bytes), unpack) as Row[];

// Serializing forgets a class, so a decimal travels as a boxed string, which no other value is.
const pack = (leaf: unknown): unknown => (leaf instanceof Decimal ? Object(leaf.text) : leaf);
const unpack = (leaf: unknown): unknown => (leaf instanceof String ? new Decimal(leaf.valueOf()) : leaf);

export function mapLeaves(value: unknown, change: (leaf: unknown) => unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => mapLeaves(item, change));
  const isLeaf = typeof value !== 'object' || !value || value instanceof Decimal || value instanceof String;
  if (isLeaf) return change(value);
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, mapLeaves(member, change)]));
}
