import type { Engine, WritableEngine } from '../engines/engine.ts';
import type { TableNotes } from '../engines/table-writer.ts';
import { jsonValue } from '../connectors/exact-values.ts';
import { newerFormatError, storageFormat } from '../drivers/storage.ts';
import { toJson, type Result, type Value } from '../base/values/result.ts';

/** What a table was built from. This is stored, so any change but a new optional field is a change of `storageFormat`. */
export interface TableRecord extends TableVersions {
  /** A hash of the model's definition. */
  readonly spec: string;
  /** The hash from `ModelDefinitions` at its last full build. The first release did not store one. */
  readonly definition?: string;
  readonly upstream: TableVersions;
  readonly refreshedAt: number;
  /** The state query's row. `stale` after a run that may have changed the table without storing its state. */
  readonly state: Result | 'stale' | null;
  /** False until every partition of the first build is in. */
  readonly whole: boolean;
  /** True while a run's partitions are not all in. */
  readonly unfinished: boolean;
}

export interface TableVersions {
  /** Changes whenever the rows may have. */
  readonly rows: string;
  /** Changes with a refresh, but not when the table only follows a changed fixture. */
  readonly refresh: string;
}

const recordKey = 'model';

export function recordNote(record: TableRecord): TableNotes {
  return new Map([[recordKey, toJson({ format: storageFormat, ...record } as unknown as Value)]]);
}

export function recordIn(notes: TableNotes | undefined): TableRecord | undefined {
  const text = notes?.get(recordKey);
  if (text === undefined) return undefined;
  const record = jsonValue(text) as unknown as TableRecord & { format: number };
  if (record.format > storageFormat) throw newerFormatError('its table', record.format);
  return record;
}

/** The name under which a partitioned table is rebuilt, while the old one still answers queries. */
export function rebuildTableName(table: string): string {
  return `__sluice_next_${table}`;
}

interface LedgerEntry {
  readonly engine: Engine;
  readonly table: string;
  readonly notes: Map<string, string>;
}

/** Remembers the tables that Sluice made, with their last committed notes. In a sandbox this is the only copy. */
export class TableLedger {
  /** Grows whenever a table changes. */
  version = 0;
  readonly #entries = new Map<string, LedgerEntry>();

  /** Undefined if there is no such table. */
  async read(engine: WritableEngine, table: string): Promise<TableNotes | undefined> {
    const known = this.known(engine.name, table);
    if (known || !engine.tables.storesNotes) return known;
    const notes = await engine.tables.readNotes(table);
    if (notes) this.#entries.set(keyOf(engine.name, table), { engine, table, notes: new Map(notes) });
    return this.known(engine.name, table);
  }

  /** Reads the stored notes again after a write that failed, because it may have failed after its commit. */
  async readAgain(engine: WritableEngine, table: string): Promise<void> {
    const notes = engine.tables.storesNotes ? await engine.tables.readNotes(table) : undefined;
    if (notes) this.extended(engine, table, notes);
  }

  /** The notes that are already in memory. The engine is not asked. */
  known(connector: string, table: string): TableNotes | undefined {
    return this.#entries.get(keyOf(connector, table))?.notes;
  }

  all(): LedgerEntry[] {
    return [...this.#entries.values()];
  }

  replaced(engine: Engine, table: string, notes: TableNotes): void {
    this.#entries.set(keyOf(engine.name, table), { engine, table, notes: new Map(notes) });
    this.version++;
  }

  /** Records a write that added to the table. */
  extended(engine: Engine, table: string, notes: TableNotes): void {
    const entry = this.#entries.get(keyOf(engine.name, table));
    for (const [key, value] of notes) entry?.notes.set(key, value);
    this.version++;
  }

  moved(engine: Engine, from: string, to: string, notes: TableNotes): void {
    this.replaced(engine, to, new Map([...(this.known(engine.name, from) ?? []), ...notes]));
    this.#entries.delete(keyOf(engine.name, from));
  }

  async add(engine: WritableEngine, table: string, notes: TableNotes): Promise<void> {
    await engine.tables.addNotes(table, notes);
    this.extended(engine, table, notes);
  }

  async drop(engine: Engine, table: string): Promise<void> {
    await (engine.tables ?? engine.fixtures).drop(table);
    this.#entries.delete(keyOf(engine.name, table));
    this.version++;
  }
}

function keyOf(connector: string, table: string): string {
  return `${connector}\0${table}`.toLowerCase();
}
