import { databaseDrivers } from '../connectors/databases/drivers.ts';
import type { Driver } from '../connectors/driver.ts';
import { storeDrivers } from '../connectors/stores/drivers.ts';
import { localDriver } from '../connectors/stores/schemes.ts';
import type { Engine } from '../engines/engine.ts';
import { engineNames, engines } from '../engines/engines.ts';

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

/** Every driver, by the name that projects use. */
export const drivers: ReadonlyMap<string, Driver<Engine>> = new Map<string, Driver<Engine>>([
  ...engineNames.map((name) => [name, { kind: 'engine', open: engines[name].connect }] as const),
  [localDriver, localFiles],
  ['sqlite', sqlite],
  ...databaseDrivers,
  ...storeDrivers,
]);
