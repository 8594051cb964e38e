import type { Result } from '../base/values/result.ts';
import { Redaction } from '../connectors/redaction.ts';
import type { EngineServer } from '../connectors/sandbox.ts';
import { plainTable } from '../engines/table-writer.ts';
import { engines, type EngineName } from '../engines/engines.ts';
import { systemClock } from '../time/clock.ts';

/** A fresh database that belongs to no project. */
export interface ScratchEngine {
  /** Makes a table of the rows, in place of any other of that name. */
  load(table: string, rows: Result): Promise<void>;
  drop(table: string): Promise<void>;
  query(sql: string): Promise<Result>;
  execute(sql: string): Promise<void>;
  /** The statement that another client must send to the server, to read these tables by their names. */
  confine(sql: string): Promise<string>;
  /** Drops the database. With `keep`, it gives where the database was left instead. */
  close(): Promise<string | undefined>;
}

export async function openScratchEngine(
  name: EngineName,
  {
    server,
    folder,
    keep,
  }: { readonly server: EngineServer; readonly folder: string; readonly keep?: boolean },
): Promise<ScratchEngine> {
  const engine = await engines[name].connect({
    name,
    settings: {},
    folder,
    clock: () => systemClock,
    sandbox: { server: () => Promise.resolve(server), keep },
    isolated: true,
    holdsModels: true,
    redaction: new Redaction(),
    claimStore: () => Promise.reject(new Error('a scratch engine stores nothing')),
  });
  return {
    load: (table, rows) => engine.fixtures.load(table, rows, plainTable),
    drop: (table) => engine.fixtures.drop(table),
    query: (sql) => engine.query(sql),
    execute: (sql) => engine.execute(sql),
    confine: async (sql) => engine.confine?.(sql) ?? sql,
    close: () => engine.close().then(() => engine.keptAt),
  };
}
