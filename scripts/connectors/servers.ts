import type { Server } from './server.ts';
import { azurite } from './servers/azurite.ts';
import { bqemulator } from './servers/bqemulator.ts';
import { clickhouse, oldestClickhouse } from './servers/clickhouse.ts';
import { gcs } from './servers/gcs.ts';
import { mariadb } from './servers/mariadb.ts';
import { moto } from './servers/moto.ts';
import { postgres } from './servers/postgres.ts';

/** Every server, by the name that `serverUrl` and `--servers` take. */
export const servers: Readonly<Record<string, Server>> = {
  postgres,
  mariadb,
  bqemulator,
  moto,
  gcs,
  azurite,
  clickhouse,
  'clickhouse-24.8': oldestClickhouse,
};
