import type { Value } from '../../../base/values/result.ts';
import { listOf, timestampType } from '../../../base/values/types.ts';
import { measuredDecimal } from '../measured-types.ts';
import * as readers from '../text-readers.ts';
import type { Field, Reader } from '../vendor.ts';
import { timestampValue } from '../../exact-values.ts';

export interface FieldSchema {
  readonly name: string;
  readonly type: string;
  readonly mode?: string;
  readonly fields?: readonly FieldSchema[];
}

interface Cell {
  readonly v: unknown;
}

/** A row, and also a STRUCT. */
export interface Cells {
  readonly f: readonly Cell[];
}

/** Microseconds, which `formatOptions.useInt64Timestamp` asks for in place of rounded seconds. */
const timestamp: Reader<string> = { type: timestampType, read: (raw) => timestampValue(BigInt(raw), 6) };

/** As in `-1-2 3 4:5:6.7`: years and months under one sign, days, and a time. */
const interval: Reader<string> = {
  type: { kind: 'interval' },
  read(raw) {
    const [, sign, years, months, days, clock] =
      /^(-?)(\d+)-(\d+) (-?\d+) (\S+)$/.exec(raw) ?? readers.malformed(raw, 'interval');
    return readers.intervalValue(
      (sign ? -1 : 1) * (Number(years) * 12 + Number(months)),
      Number(days),
      clock,
    );
  },
};

const scalars: Readonly<Record<string, Reader<string>>> = {
  INTEGER: readers.integer(64),
  INT64: readers.integer(64),
  FLOAT: readers.double,
  FLOAT64: readers.double,
  NUMERIC: readers.decimal(38, 9),
  BIGNUMERIC: readers.decimalAs(measuredDecimal),
  BOOLEAN: readers.boolean,
  BOOL: readers.boolean,
  BYTES: { type: { kind: 'bytes' }, read: (raw) => raw },
  DATE: readers.date,
  DATETIME: readers.timestamp,
  TIME: readers.time,
  TIMESTAMP: timestamp,
  INTERVAL: interval,
  JSON: readers.json,
};

export function fieldOf(schema: FieldSchema): Field<unknown> {
  const single = singleReader(schema);
  if (schema.mode !== 'REPEATED') return { name: schema.name, ...single };
  return {
    name: schema.name,
    type: listOf(single.type),
    read: (raw) => (raw as Cell[]).map((cell) => readCell(single, cell)),
  };
}

function singleReader({ type, fields }: FieldSchema): Reader<unknown> {
  if (!fields?.length) {
    const scalar = scalars[type] ?? readers.text;
    return { type: scalar.type, read: (raw) => scalar.read(String(raw)) };
  }
  const members = fields.map(fieldOf);
  return {
    type: { kind: 'struct', fields: members.map(({ name, type }) => ({ name, type })) },
    read: (raw) =>
      Object.fromEntries(members.map((member, at) => [member.name, readCell(member, (raw as Cells).f[at])])),
  };
}

function readCell({ read }: Reader<unknown>, cell: Cell | undefined): Value {
  return cell?.v === null || cell?.v === undefined ? null : read(cell.v);
}
