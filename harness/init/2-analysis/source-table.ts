import type { LogicalType, Result } from '../../../src/base/index.ts';

/** One value. A time is text when it comes from SQL, and milliseconds once its column's kind is known. */
export type SqlScalar = string | number | boolean | null;

/** The types that a generated value can have, in the order in which the repair step tries them. */
export const fieldKinds = ['float', 'timestamp', 'string', 'integer', 'boolean', 'date'] as const;
export type FieldKind = (typeof fieldKinds)[number];

/** What one use of a value shows about its kind. `number` and `time` leave the exact kind open. */
export type KindHint = FieldKind | 'number' | 'time';

/** How a cell is built from its parts. For `epoch` and `formatted`, the one part is the time that it encodes. */
export type CellShape =
  | { readonly form: 'list' | 'json' | 'struct' | 'map' }
  | { readonly form: 'split'; readonly separator: string }
  | { readonly form: 'epoch'; readonly unitMs: number }
  | { readonly form: 'formatted'; readonly format: string };

/** A column, or a part of one such as a JSON field, and all that the project's SQL shows of it. */
export class SourceField {
  readonly name: string;
  readonly table: SourceTable;
  readonly hints = new Set<KindHint>();
  /** The fields that it is compared or united with, and so shares a kind with. */
  readonly peers = new Set<SourceField>();
  /** The constants that the SQL compares it with. */
  readonly literals = new Set<SqlScalar>();
  readonly parts = new Map<string, SourceField>();
  shape: CellShape | undefined;
  /** Text functions read it, so a number or time in it may be spelled out. */
  isReadAsText = false;
  /** Arithmetic or a time function reads it without a cast, so it cannot be text. */
  isComputedWith = false;
  isUnique = false;
  /** The other tables that may hold this column, if its table was a guess. */
  otherTables: readonly string[] = [];
  /** Set when known rows or the repair step decide the kind, which then overrides the hints. */
  kind: FieldKind | undefined;

  constructor(name: string, table: SourceTable) {
    this.name = name;
    this.table = table;
  }

  part(shape: CellShape, key: string, name = this.name): SourceField {
    this.shape ??= shape;
    const part = this.parts.get(key) ?? new SourceField(name, this.table);
    this.parts.set(key, part);
    return part;
  }

  withParts(): SourceField[] {
    return [this, ...[...this.parts.values()].flatMap((part) => part.withParts())];
  }
}

export class SourceTable {
  readonly name: string;
  /** Undefined if the rows have to be generated. */
  readonly knownRows: Result | undefined;
  /** The columns in use, by lower-case name. */
  readonly fields = new Map<string, SourceField>();
  /** True if a view's or an API's rows come from this table, and other tables are only joined to it. */
  isDriving = false;
  /** The field that it is looked up by, if it is read as a dictionary. */
  key: SourceField | undefined;

  constructor(name: string, knownRows?: Result) {
    this.name = name;
    this.knownRows = knownRows;
  }

  field(name: string): SourceField {
    const column = this.knownRows?.columns.find((each) => each.name.toLowerCase() === name.toLowerCase());
    const field = this.fields.get(name.toLowerCase()) ?? new SourceField(column?.name ?? name, this);
    if (column) field.kind = kindOfType(column.type);
    this.fields.set(name.toLowerCase(), field);
    return field;
  }
}

function kindOfType({ kind }: LogicalType): FieldKind {
  if (kind === 'decimal') return 'float';
  return fieldKinds.find((each) => each === kind) ?? 'string';
}

/** The singular noun in a table's name, such as `order` for `raw_orders`. Its columns may start with it. */
export function nounOf(table: string): string {
  const noun = table.toLowerCase().replace(/^(raw|stg|src|dim|fct|fact)_|_(raw|source|src|data|log)$/g, '');
  return noun.replace(/ies$/, 'y').replace(/s$/, '');
}

// What a column's name suggests that it holds.

export const timeName =
  /(^|_)(at|on|ts|dt|time|timestamp|datetime|date|day|created|updated)$|^date_|[a-z](At|Time|Date)$/;
export const flagName = /(^|_)(is|has|was|can)_|^(is|has)[A-Z]|_flag$|^(active|enabled|deleted)$/;
export const idName = /(^|_)id$|[a-z](Id|ID)$|^ID$/;
export const countName =
  /(^|_)(count|cnt|qty|quantity|num|number|units|seats|clicks|impressions|views|visits|days|hours|minutes|seconds|ms|cents|micros|year|month|age|items|bytes|code|status|level|priority|rank)(_|$)/i;
export const amountName =
  /(^|_)(amount|price|cost|revenue|total|spend|fee|rate|score|value|usd|eur|lat|lon|lng|latitude|longitude)(_|$)/i;
