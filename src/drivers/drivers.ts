import type { Driver } from '../connectors/driver.ts';
import { localDriver } from '../connectors/stores/schemes.ts';
import type { Engine } from '../engines/engine.ts';
import { engineNames, engines } from '../engines/engines.ts';
import type { DatabaseVendor } from '../connectors/databases/vendor.ts';
import type { StoreVendor } from '../connectors/stores/vendor.ts';

function database(load: () => Promise<DatabaseVendor>): Driver {
  const shared = () => import('../connectors/databases/connection.ts');
  return {
    kind: 'database',
    open: async (context) => new (await shared()).DatabaseConnection(await load(), context),
  };
}

function store(load: () => Promise<StoreVendor>): Driver {
  const shared = () => import('../connectors/stores/store.ts');
  return { kind: 'store', open: async (context) => new (await shared()).RemoteStore(await load(), context) };
}

const localFiles: Driver<Engine> = {
  kind: 'store',
  local: true,
  open: async (context) => (await import('../connectors/stores/local-file/store.ts')).localFiles(context),
};

const loadSqlite = () => import('../connectors/databases/sqlite/driver.ts');

const sqlite: Driver<Engine> = {
  kind: 'database',
  open: async (context) => (await loadSqlite()).openSqlite(context),
  openWith: async (context, tables) => (await loadSqlite()).openSqlite(context, tables),
};

export const drivers: ReadonlyMap<string, Driver<Engine>> = new Map<string, Driver<Engine>>([
  ...engineNames.map((name) => [name, { kind: 'engine', open: engines[name].connect }] as const),
  [localDriver, localFiles],
  ['sqlite', sqlite],
  ['athena', database(async () => (await import('../connectors/databases/athena/driver.ts')).athena)],
  ['bigquery', database(async () => (await import('../connectors/databases/bigquery/driver.ts')).bigquery)],
  ['mysql', database(async () => (await import('../connectors/databases/mysql/driver.ts')).mysql)],
  ['postgres', database(async () => (await import('../connectors/databases/postgres/driver.ts')).postgres)],
  ['redshift', database(async () => (await import('../connectors/databases/redshift/driver.ts')).redshift)],
  [
    'snowflake',
    database(async () => (await import('../connectors/databases/snowflake/driver.ts')).snowflake),
  ],
  ['azure', store(async () => (await import('../connectors/stores/azure/driver.ts')).azure)],
  ['gcs', store(async () => (await import('../connectors/stores/gcs/driver.ts')).gcs)],
  ['https', store(async () => (await import('../connectors/stores/https/driver.ts')).https)],
  ['s3', store(async () => (await import('../connectors/stores/s3/driver.ts')).s3)],
]);
