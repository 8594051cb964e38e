import { databaseDrivers } from '../connectors/databases/drivers.ts';
import type { Driver } from '../connectors/driver.ts';
import { storeDrivers } from '../connectors/stores/drivers.ts';

/** Every driver, by the name that projects use. A new one is a folder beside this file and a row here. */
export const drivers: ReadonlyMap<string, Driver> = new Map<string, Driver>([
  [
    'duckdb',
    {
      kind: 'engine',
      open: async (context) => (await import('../engines/duckdb/driver.ts')).openDuckDb(context),
    },
  ],
  [
    'clickhouse',
    {
      kind: 'engine',
      open: async (context) => (await import('../engines/clickhouse/driver.ts')).openClickHouse(context),
    },
  ],
  [
    'local_file',
    {
      kind: 'store',
      local: true,
      open: async (context) => (await import('../connectors/stores/local-file/store.ts')).localFiles(context),
    },
  ],
  [
    'sqlite',
    {
      kind: 'database',
      open: async (context) => (await import('../connectors/databases/sqlite/driver.ts')).openSqlite(context),
      openWith: async (context, tables) =>
        (await import('../connectors/databases/sqlite/driver.ts')).openSqlite(context, tables),
    },
  ],
  ...databaseDrivers,
  ...storeDrivers,
]);

/** Reads data files and evaluates policy conditions, whatever engine the project uses. */
export const scratchDriver = 'duckdb';

/** Serves paths that have no scheme. */
export const localDriver = 'local_file';

const driverByScheme: Readonly<Record<string, string>> = {
  s3a: 's3',
  s3n: 's3',
  gs: 'gcs',
  az: 'azure',
  abfss: 'azure',
  http: 'https',
  file: localDriver,
};

/** The driver for a path that names no connector. */
export function driverOfPath(path: string): string {
  const scheme = /^([a-z][a-z\d]+):\/\//i.exec(path)?.[1]?.toLowerCase();
  return scheme === undefined ? localDriver : (driverByScheme[scheme] ?? scheme);
}

/** Whether one of the remote stores reads this path. */
export function isRemote(path: string): boolean {
  const driver = driverOfPath(path);
  return storeDrivers.some(([name]) => name === driver);
}
