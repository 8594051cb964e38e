import type { FieldDef } from 'pg';
import { parse as parseArray } from 'postgres-array';
import { listOf } from '../../../base/values/result.ts';
import { measuredDecimal } from '../measured-types.ts';
import * as readers from '../text-readers.ts';
import type { ColumnReader, TextReader } from '../vendor.ts';

/** As in `1 year 2 mons -3 days +04:05:06.7`. */
export const postgresInterval: TextReader = {
  type: { kind: 'interval' },
  read(raw) {
    if (raw.endsWith('infinity')) return null;
    const count = (unit: RegExp): number => Number(unit.exec(raw)?.[1] ?? 0);
    const months = count(/(\S+) year/) * 12 + count(/(\S+) mon/);
    return readers.intervalValue(months, count(/(\S+) day/), /\S+:\S+/.exec(raw)?.[0]);
  },
};

/** The modifier packs the precision and a signed 11-bit scale. */
function numeric(modifier: number): TextReader {
  const [precision, scale] = [(modifier - 4) >> 16, (((modifier - 4) & 0x7ff) ^ 0x400) - 0x400];
  const fits = modifier >= 4 && scale >= 0 && Math.max(precision, scale) <= 38;
  return fits ? readers.decimal(precision, scale) : readers.decimalAs(measuredDecimal);
}

/** The built-in types: the name, its OID, the OID of its array, and its reader. */
const types: readonly (readonly [string, number, number, TextReader | typeof numeric])[] = [
  ['bool', 16, 1000, readers.boolean],
  ['bytea', 17, 1001, readers.hexBytes('\\x')],
  ['name', 19, 1003, readers.text],
  ['int8', 20, 1016, readers.integer(64)],
  ['int2', 21, 1005, readers.integer(16)],
  ['int4', 23, 1007, readers.integer(32)],
  ['text', 25, 1009, readers.text],
  ['oid', 26, 1028, readers.integer(32, false)],
  ['json', 114, 199, readers.json],
  ['float4', 700, 1021, readers.real],
  ['float8', 701, 1022, readers.double],
  ['inet', 869, 1041, readers.text],
  ['bpchar', 1042, 1014, readers.text],
  ['varchar', 1043, 1015, readers.text],
  ['date', 1082, 1182, readers.date],
  ['time', 1083, 1183, readers.time],
  ['timestamp', 1114, 1115, readers.timestamp],
  ['timestamptz', 1184, 1185, readers.timestamp],
  ['interval', 1186, 1187, postgresInterval],
  ['timetz', 1266, 1270, readers.zonedTime],
  ['numeric', 1700, 1231, numeric],
  ['uuid', 2950, 2951, readers.uuid],
  ['jsonb', 3802, 3807, readers.json],
];

export interface PostgresColumnReader extends ColumnReader<string> {
  /** Undefined for an array, and for a type that is read as its text. */
  readonly typeName?: string | undefined;
}

/** @param textArrays the OIDs of the database's own arrays, such as those of its enums */
export function postgresColumnReader(
  { name, dataTypeID, dataTypeModifier }: FieldDef,
  textArrays: ReadonlySet<number>,
): PostgresColumnReader {
  const [typeName, , arrayOid, found = readers.text] =
    types.find(([, ...oids]) => oids.includes(dataTypeID)) ?? [];
  const reader = typeof found === 'function' ? found(dataTypeModifier) : found;
  if (dataTypeID !== arrayOid && !textArrays.has(dataTypeID)) return { name, typeName, ...reader };
  return { name, type: listOf(reader.type), read: (raw) => parseArray(raw, reader.read) };
}
