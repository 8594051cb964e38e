// What a model's `output` block can ask of an engine.
import type { Result, RowStream } from '../base/values/result.ts';
import type { StatementOptions } from '../connectors/connection.ts';
import { quoteString, type Syntax } from '../sql/syntax.ts';
import type { SessionHooks } from './session-hooks.ts';

export type IncrementalStrategy = 'append' | 'merge' | 'partition_overwrite';

/** The keys of `output` that are passed to the engine as text. */
export const outputProperties = [
  'columns',
  'engine',
  'engine_full',
  'order_by',
  'primary_key',
  'sample_by',
  'ttl',
  'table_settings',
  'query_settings',
  'distributed_settings',
  'distributed_sharding_key',
  'dictionary_source_user',
  'dictionary_source_password',
  'pre_exec',
  'post_exec',
] as const;

export type OutputProperty = (typeof outputProperties)[number];

/** What Sluice stores about a table, such as its model's state. The notes follow the table when it is renamed. */
export type TableNotes = ReadonlyMap<string, string>;

/** Changes tables so that a failure leaves the last good one, with its notes. */
export interface TableWriter {
  /** Throws if the engine cannot make such a table, or add to it in this way. */
  check(shape: TableShape, strategy: IncrementalStrategy | undefined): void;
  write(write: TableWrite, options?: StatementOptions): Promise<void>;
  /** Puts the table `from`, which was built under another name, in the place of `change.table`. */
  promote(from: string, change: TableChange, options?: StatementOptions): Promise<void>;
  /** False in a sandbox, where notes are accepted and dropped. */
  readonly storesNotes: boolean;
  /** True in an outside database without `mode: readwrite`, where others' tables must never be replaced. */
  readonly ownTablesOnly: boolean;
  /** Undefined if there is no such table, and empty if Sluice did not make it. */
  readNotes(table: string): Promise<TableNotes | undefined>;
  addNotes(table: string, notes: TableNotes): Promise<void>;
  drop(table: string): Promise<void>;
  /** Whether rows and notes commit together. If not, the rows come first. */
  readonly transactional: boolean;
}

/** The kind of table that a model's `output` asks for, with its templates rendered. */
export interface TableShape {
  readonly kind: 'view' | 'table' | 'dictionary';
  readonly uniqueKey: readonly string[];
  readonly partitionBy: string | undefined;
  readonly properties: Readonly<Partial<Record<OutputProperty, string>>>;
}

export interface TableChange {
  readonly table: string;
  readonly shape: TableShape;
  /** Gives the notes to add. It is called once the rows are in, with a `query` that already sees them. */
  readonly settle: (query: (sql: string) => Promise<Result>) => Promise<TableNotes>;
}

/** Rows to put in a table, in place of its old ones or beside them. */
export interface TableWrite extends TableChange {
  readonly source: RowSource;
  readonly mode: 'replace' | IncrementalStrategy;
  readonly hooks: SessionHooks;
  /** Set when each row is to carry its partition's key, in `partitionColumn`. */
  readonly partition?: { readonly key: string; readonly isNew: boolean } | undefined;
}

/** The query is empty for a dictionary that names its own source. */
export type RowSource = { readonly sql: string } | { readonly open: () => Promise<RowStream> };

export const partitionColumn = '__rill_partition';

/** Adds the column that holds the partition's key to a query, if the write is for a partition. */
export function withPartitionKey(select: string, { partition }: TableWrite, syntax: Syntax): string {
  if (!partition) return select;
  return `SELECT ${quoteString(partition.key, syntax)} AS ${partitionColumn}, * FROM (\n${select}\n)`;
}

export const plainTable: TableShape = {
  kind: 'table',
  uniqueKey: [],
  partitionBy: undefined,
  properties: {},
};
