import type { Engine, Notes } from '../engines/engine.ts';
import { jsonValue } from '../connectors/exact-values.ts';
import { newerFormatError, storeFormat } from '../drivers/store.ts';
import { toJson } from '../base/values/json.ts';
import type { Result, Value } from '../base/values/result.ts';

/** What a table was built from. This is stored, so a change to it is a change of `storeFormat`. */
export interface TableRecord extends Versions {
  /** A hash of the model's definition. */
  readonly spec: string;
  /** Hashes of the versions of all that it read. */
  readonly upstream: Versions;
  readonly refreshedAt: number;
  /** The state query's row. `stale` after a run that may have changed the table without storing its state. */
  readonly state: Result | 'stale' | null;
  /** False until every partition of the first build is in. */
  readonly whole: boolean;
  /** True while a run's partitions are not all in. */
  readonly unfinished: boolean;
}

export interface Versions {
  /** Changes whenever the rows may have. */
  readonly rows: string;
  /** Changes with a refresh, but not when the table only follows a changed fixture. */
  readonly refresh: string;
}

const recordKey = 'model';

export function recordNote(record: TableRecord): Notes {
  return new Map([[recordKey, toJson({ format: storeFormat, ...record } as unknown as Value)]]);
}

export function recordIn(notes: Notes | undefined): TableRecord | undefined {
  const text = notes?.get(recordKey);
  if (text === undefined) return undefined;
  const record = jsonValue(text) as unknown as TableRecord & { format: number };
  if (record.format > storeFormat) throw newerFormatError('its table', record.format);
  return record;
}

/** Where a partitioned table is built again, while the old one serves. */
export function asideTable(table: string): string {
  return `__sluice_next_${table}`;
}

export interface Entry {
  readonly engine: Engine;
  readonly table: string;
  readonly notes: Map<string, string>;
}

/** The notes of each table, as last committed. In a sandbox there is no other copy. */
export class Ledger {
  /** Grows whenever a table changes. */
  version = 0;
  private readonly entries = new Map<string, Entry>();

  /** Undefined if there is no such table. */
  async read(engine: Engine, table: string): Promise<Notes | undefined> {
    const known = this.known(engine.name, table);
    if (known || !engine.tables.storesNotes) return known;
    const notes = await engine.tables.readNotes(table);
    if (notes) this.entries.set(keyOf(engine.name, table), { engine, table, notes: new Map(notes) });
    return this.known(engine.name, table);
  }

  /** Follows a write that failed, perhaps after its commit. */
  async readAgain(engine: Engine, table: string): Promise<void> {
    const notes = engine.tables.storesNotes ? await engine.tables.readNotes(table) : undefined;
    if (notes) this.extended(engine, table, notes);
  }

  /** Without asking the engine. */
  known(connector: string, table: string): Notes | undefined {
    return this.entries.get(keyOf(connector, table))?.notes;
  }

  all(): Entry[] {
    return [...this.entries.values()];
  }

  /** Follows a write that made the table anew. */
  replaced(engine: Engine, table: string, notes: Notes): void {
    this.entries.set(keyOf(engine.name, table), { engine, table, notes: new Map(notes) });
    this.version++;
  }

  /** Follows a write that added to the table. */
  extended(engine: Engine, table: string, notes: Notes): void {
    const entry = this.entries.get(keyOf(engine.name, table));
    for (const [key, value] of notes) entry?.notes.set(key, value);
    this.version++;
  }

  moved(engine: Engine, from: string, to: string, notes: Notes): void {
    this.replaced(engine, to, new Map([...(this.known(engine.name, from) ?? []), ...notes]));
    this.entries.delete(keyOf(engine.name, from));
  }

  async add(engine: Engine, table: string, notes: Notes): Promise<void> {
    await engine.tables.addNotes(table, notes);
    this.extended(engine, table, notes);
  }

  async drop(engine: Engine, table: string): Promise<void> {
    await engine.tables.drop(table);
    this.entries.delete(keyOf(engine.name, table));
    this.version++;
  }
}

function keyOf(connector: string, table: string): string {
  return `${connector}\0${table}`.toLowerCase();
}
