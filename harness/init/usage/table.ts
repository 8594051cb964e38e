import type { Result } from '../../../src/index.ts';

/** A time is its text here, and milliseconds once its column's kind is known. */
export type Scalar = string | number | boolean | null;

export type Kind = 'boolean' | 'integer' | 'float' | 'string' | 'date' | 'timestamp';

/** What a use of a value shows of its kind. */
export type Hint = Kind | 'number' | 'time';

/** How a cell is put together from its parts. */
export type Shape =
  | { readonly form: 'list' | 'json' | 'struct' | 'map' }
  | { readonly form: 'split'; readonly separator: string }
  | { readonly form: 'epoch'; readonly unitMs: number }
  | { readonly form: 'formatted'; readonly format: string };

/** A column, or a part of one such as a JSON field, and all that the project's SQL shows of it. */
export class Slot {
  readonly name: string;
  readonly table: Table;
  readonly hints = new Set<Hint>();
  /** Slots that it is compared or united with, and so shares a kind with. */
  readonly peers = new Set<Slot>();
  /** Values that the SQL tells apart from others. */
  readonly literals = new Set<Scalar>();
  readonly parts = new Map<string, Slot>();
  shape: Shape | undefined;
  /** Text functions read it, so a number or time in it may be spelled out. */
  isReadAsText = false;
  /** It is computed with as it stands, so it cannot be text. */
  isComputedWith = false;
  isUnique = false;
  /** Other tables that the SQL could have meant. */
  rivals: readonly string[] = [];
  /** Settled by the real rows, or by trying. */
  kind: Kind | undefined;

  constructor(name: string, table: Table) {
    this.name = name;
    this.table = table;
  }

  part(shape: Shape, key: string, name = this.name): Slot {
    this.shape ??= shape;
    const part = this.parts.get(key) ?? new Slot(name, this.table);
    this.parts.set(key, part);
    return part;
  }

  withParts(): Slot[] {
    return [this, ...[...this.parts.values()].flatMap((part) => part.withParts())];
  }
}

/** A table at the edge of the project: one that needs a fixture, or one whose rows are at hand. */
export class Table {
  readonly name: string;
  /** Undefined where the rows have to be made up. */
  readonly known: Result | undefined;
  /** The columns in use, by lower-case name. */
  readonly slots = new Map<string, Slot>();
  /** It is the first table behind a view or an API, where others are looked up. */
  leads = false;
  /** What it is looked up by, if it is read as a dictionary. */
  key: Slot | undefined;

  constructor(name: string, known?: Result) {
    this.name = name;
    this.known = known;
  }

  slot(name: string): Slot {
    const column = this.known?.columns.find((each) => each.name.toLowerCase() === name.toLowerCase());
    const slot = this.slots.get(name.toLowerCase()) ?? new Slot(column?.name ?? name, this);
    if (column) slot.kind = kindsOfTypes[column.type.kind] ?? 'string';
    this.slots.set(name.toLowerCase(), slot);
    return slot;
  }
}

const kindsOfTypes: Readonly<Record<string, Kind>> = {
  boolean: 'boolean',
  integer: 'integer',
  float: 'float',
  decimal: 'float',
  date: 'date',
  timestamp: 'timestamp',
};

/** `order` for `raw_orders`: what a column of the table may start with. */
export function nounOf(table: string): string {
  const noun = table.toLowerCase().replace(/^(raw|stg|src|dim|fct|fact)_|_(raw|source|src|data|log)$/g, '');
  return noun.replace(/ies$/, 'y').replace(/s$/, '');
}
