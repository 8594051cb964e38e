import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import type { DriverContext } from '../../connectors/driver.ts';
import { serverAddressOf, type ClickHouseAddress } from './transport/address.ts';

/** Where a connector's database is, and whose it is. */
export interface ClickHouseLocation {
  /** Undefined for the embedded ClickHouse. */
  readonly address: ClickHouseAddress | undefined;
  /** Where builds go, if `write_dsn` sends them elsewhere. */
  readonly writeAddress?: ClickHouseAddress | undefined;
  readonly dataPath?: string;
  readonly database: string | undefined;
  /** `fresh` is a test's own, and `stored` the one in `tmp/sluice/`. The project's is neither made nor dropped. */
  readonly ownership: 'fresh' | 'stored' | 'project';
}

export async function locate({
  name,
  settings,
  sandbox,
  isolated,
  holdsModels,
  claimStore,
}: DriverContext): Promise<ClickHouseLocation> {
  // A test never writes to the project's own server, even if it is live.
  const own = sandbox && (isolated || holdsModels) ? undefined : serverAddressOf(settings);
  if (own) {
    const writeAddress = sandbox ? undefined : serverAddressOf({ dsn: settings.write_dsn });
    return { address: own, writeAddress, database: own.database, ownership: 'project' };
  }
  if (!sandbox) {
    const database = `sluice_${name.toLowerCase().replace(/\W/g, '_')}`;
    return {
      address: undefined,
      dataPath: join(await claimStore(), 'clickhouse'),
      database,
      ownership: 'stored',
    };
  }
  const server = await sandbox.server('clickhouse');
  return {
    address: server.kind === 'url' ? serverAddressOf({ dsn: server.url }) : undefined,
    database: `sluice_${randomUUID().replaceAll('-', '')}`,
    ownership: 'fresh',
  };
}
