import {
  booleanType,
  dateType,
  floatType,
  formatInstant,
  integerType,
  listOf,
  stringType,
  timestampType,
  toJson,
  toText,
} from '../../../src/index.ts';
import type { LogicalType, Result, Row, Value } from '../../../src/index.ts';
import type { Scalar, Slot, Table } from '../usage/table.ts';
import { isTime, kindOf } from './kinds.ts';
import { madeUp } from './made-up.ts';
import type { World, WorldRow } from './world.ts';

const types = {
  boolean: booleanType,
  integer: integerType,
  float: floatType,
  string: stringType,
  date: dateType,
  timestamp: timestampType,
};

/** A table's columns of the world's rows, without repeats. */
export function rowsOf(table: Table, slots: readonly Slot[], world: World): Result {
  const rows = world.rows
    .filter(({ isOrphan }) => table.leads || !isOrphan)
    .map((row, turn): Row => slots.map((slot) => cellOf(slot, { world, row, turn })));
  return {
    columns: slots.map((slot) => ({ name: slot.name, type: typeOf(slot) })),
    rows: [...new Map(rows.map((row) => [toJson(row), row])).values()],
  };
}

/** DuckDB's `epoch_ms` goes both ways, so a column that is a time anyway is no number. */
function shapeOf(slot: Slot): Slot['shape'] {
  return slot.shape?.form === 'epoch' && (slot.hints.has('time') || slot.hints.has('timestamp'))
    ? undefined
    : slot.shape;
}

function typeOf(slot: Slot): LogicalType {
  const [part = slot] = slot.parts.values();
  switch (shapeOf(slot)?.form) {
    case undefined: {
      const { kind, isSpelled } = kindOf(slot);
      return isSpelled ? stringType : types[kind];
    }
    case 'list':
      return listOf(typeOf(part));
    case 'struct':
      return {
        kind: 'struct',
        fields: [...slot.parts].map(([name, field]) => ({ name, type: typeOf(field) })),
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
  readonly world: World;
  readonly row: WorldRow;
  readonly turn: number;
}

function cellOf(slot: Slot, at: Position, inJson = false): Value {
  const shape = shapeOf(slot);
  const [part = slot] = slot.parts.values();
  const fields = () =>
    Object.fromEntries(
      [...slot.parts].map(([key, field]) => [key, cellOf(field, at, inJson || shape?.form === 'json')]),
    );
  switch (shape?.form) {
    case undefined:
      return leafOf(slot, at);
    case 'list': {
      const element = cellOf(part, at, inJson);
      const isPlain = !part.shape && kindOf(part).kind === 'string' && !at.world.domains.get(part)?.isShared;
      return isPlain && at.turn % 2 === 1 ? [element, madeUp(part.name, 'string', 25, 0)] : [element];
    }
    case 'struct':
    case 'map':
      return fields();
    case 'json': {
      const value = slot.parts.has('[]') ? Object.values(fields()).slice(0, 1) : fields();
      return inJson ? value : toJson(value);
    }
    case 'split': {
      const own = scalarAt(slot, at);
      // It is compared or joined as a whole too.
      if (
        typeof own === 'string' &&
        own.includes(shape.separator) &&
        (slot.literals.has(own) || slot.peers.size > 1)
      )
        return own;
      const count = Math.max(2, ...[...slot.parts.keys()].map(Number));
      const pieces = Array.from({ length: count }, (_, index) => slot.parts.get(String(index + 1)));
      return pieces.map((piece) => toText(piece ? (cellOf(piece, at) ?? '') : 'part')).join(shape.separator);
    }
    case 'epoch':
      return Math.round(Number(scalarAt(part, at)) / shape.unitMs);
    case 'formatted':
      return formatted(Number(scalarAt(part, at)), shape.format);
  }
}

function scalarAt(slot: Slot, { world, row }: Position): Scalar {
  const domain = world.domains.get(slot);
  return (domain && row.values.get(domain)) ?? null;
}

function leafOf(slot: Slot, at: Position): Value {
  const [value, { kind, isSpelled }] = [scalarAt(slot, at), kindOf(slot)];
  if (value === null) return null;
  const isText = isSpelled || kind === 'string';
  if (!isTime(kind) || typeof value !== 'number') return isText ? String(value) : value;
  return kind === 'date' || isText
    ? formatted(value, kind === 'date' ? '%F' : '%F %T')
    : formatInstant(value);
}

/** As `strftime` does, for the directives that sources use. */
export function formatted(ms: number, format: string): string {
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
