import type { Column, LogicalType, Result } from '../../../src/base/index.ts';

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
  /** A measure gives one of its values, as `max` does. Rill takes no text for a measure. */
  isMeasureValue = false;
  isUnique = false;
  /** The SQL keeps one row for each of its values, so only the twin of the first row may repeat one. */
  isDeduplicated = false;
  /** True if its table's known rows have it, so that its values are not generated. */
  isKnown = false;
  /** Its type in production, if that is known. */
  storedType: LogicalType | undefined;
  /** The functions and operators that take it, which tell whether its type could change an answer. */
  readonly uses = new Set<string>();
  /** A regular expression that the SQL extracts a part of it with. */
  pattern: string | undefined;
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

export interface SourceTableFacts {
  /** Its rows, if they need not be generated. */
  readonly knownRows?: Result | undefined;
  /** Its columns as production has them, if a file or the SQL tells them. */
  readonly storedColumns?: readonly Column[] | undefined;
  readonly isCaseSensitive?: boolean | undefined;
}

export class SourceTable {
  readonly name: string;
  /** Undefined if the rows have to be generated. */
  readonly knownRows: Result | undefined;
  /** The columns in use, by `keyOf` their name. */
  readonly fields = new Map<string, SourceField>();
  /** True if a view's or an API's rows come from this table, and other tables are only joined to it. */
  isDriving = false;
  /** True if all its columns are known, so that a use of any other is a fault of the project. */
  isComplete = false;
  /** The field that it is looked up by, if it is read as a dictionary. */
  key: SourceField | undefined;
  readonly #facts: SourceTableFacts;

  constructor(name: string, facts: SourceTableFacts = {}) {
    this.name = name;
    this.knownRows = facts.knownRows;
    this.#facts = facts;
  }

  keyOf(column: string): string {
    return this.#facts.isCaseSensitive ? column : column.toLowerCase();
  }

  field(name: string): SourceField {
    const isIt = (column: Column) => this.keyOf(column.name) === this.keyOf(name);
    const [known, stored] = [this.knownRows?.columns.find(isIt), this.#facts.storedColumns?.find(isIt)];
    const field = this.fields.get(this.keyOf(name)) ?? new SourceField((known ?? stored)?.name ?? name, this);
    field.isKnown = known !== undefined;
    field.storedType = stored?.type;
    if (known) field.kind = kindOfType(known.type) ?? 'string';
    // Text may spell a number or a time, so how it is used still decides its values.
    else if (stored && stored.type.kind !== 'string') field.kind = kindOfType(stored.type);
    this.fields.set(this.keyOf(name), field);
    return field;
  }
}

function kindOfType({ kind }: LogicalType): FieldKind | undefined {
  return kind === 'decimal' ? 'float' : fieldKinds.find((each) => each === kind);
}

/** The singular noun in a table's name, such as `order` for `raw_orders`. Its columns may start with it. */
export function nounOf(table: string): string {
  // A path or a qualified name has it in its last word that is no file ending.
  const word = table
    .split(/[/.]/)
    .findLast((part) => /^[a-z][\w-]*$/i.test(part) && !/^(parquet|[ct]sv|(nd)?jsonl?|gz)$/.test(part));
  const noun = (word ?? table)
    .toLowerCase()
    .replace(/^(raw|stg|src|dim|fct|fact)_|_(raw|source|src|data|log)$/g, '');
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
