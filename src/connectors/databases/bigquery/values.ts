import { listOf, timestampType, type Value } from '../../../base/values/result.ts';
import { measuredDecimal } from '../measured-types.ts';
import * as readers from '../text-readers.ts';
import type { ColumnReader, ValueReader, TextReader } from '../vendor.ts';
import { timestampValue } from '../../exact-values.ts';

export interface BigqueryFieldSchema {
  readonly name: string;
  readonly type: string;
  readonly mode?: string;
  readonly fields?: readonly BigqueryFieldSchema[];
}

interface Cell {
  readonly v: unknown;
}

/** The cells of a row or of a STRUCT, as the REST API sends them. */
export interface BigqueryRow {
  readonly f: readonly Cell[];
}

/** A timestamp comes as microseconds, since `formatOptions.useInt64Timestamp` asks for them. */
const timestamp: TextReader = { type: timestampType, read: (raw) => timestampValue(BigInt(raw), 6) };

/** As in `-1-2 3 4:5:6.7`: years and months under one sign, days, and a time. */
const interval: TextReader = {
  type: { kind: 'interval' },
  read(raw) {
    const [, sign, years, months, days, clock] =
      /^(-?)(\d+)-(\d+) (-?\d+) (\S+)$/.exec(raw) ?? readers.malformed(raw, 'interval');
    const allMonths = Number(years) * 12 + Number(months);
    return readers.intervalValue(sign ? -allMonths : allMonths, Number(days), clock);
  },
};

const scalars: Readonly<Record<string, TextReader>> = {
  INTEGER: readers.integer(64),
  INT64: readers.integer(64),
  FLOAT: readers.double,
  FLOAT64: readers.double,
  NUMERIC: readers.decimal(38, 9),
  BIGNUMERIC: readers.decimalAs(measuredDecimal),
  BOOLEAN: readers.boolean,
  BOOL: readers.boolean,
  BYTES: readers.base64,
  DATE: readers.date,
  DATETIME: readers.timestamp,
  TIME: readers.time,
  TIMESTAMP: timestamp,
  INTERVAL: interval,
  JSON: readers.json,
};

export function bigqueryColumnReader(schema: BigqueryFieldSchema): ColumnReader<unknown> {
  const single = singleReader(schema);
  if (schema.mode !== 'REPEATED') return { name: schema.name, ...single };
  return {
    name: schema.name,
    type: listOf(single.type),
    read: (raw) => (raw as Cell[]).map((cell) => readCell(single, cell)),
  };
}

function singleReader({ type, fields }: BigqueryFieldSchema): ValueReader<unknown> {
  if (!fields?.length) {
    const scalar = scalars[type] ?? readers.text;
    return { type: scalar.type, read: (raw) => scalar.read(String(raw)) };
  }
  const members = fields.map(bigqueryColumnReader);
  return {
    type: { kind: 'struct', fields: members.map(({ name, type }) => ({ name, type })) },
    read: (raw) =>
      Object.fromEntries(
        members.map((member, at) => [member.name, readCell(member, (raw as BigqueryRow).f[at])]),
      ),
  };
}

function readCell({ read }: ValueReader<unknown>, cell: Cell | undefined): Value {
  return cell?.v === null || cell?.v === undefined ? null : read(cell.v);
}
