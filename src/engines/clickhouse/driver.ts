import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { SluiceError } from '../../base/errors.ts';
import { clickhouseDialect } from './dialect.ts';
import { clickhouseSyntax } from '../../sql/syntax.ts';
import { Underway } from '../../base/async/abort.ts';
import { textSetting, type DriverContext } from '../../connectors/driver.ts';
import { noHooks, streamInSession, type Engine } from '../engine.ts';
import { rowOrderOf } from '../../connectors/row-order.ts';
import { fixtureLoaderOn } from '../load-rows.ts';
import { serverAddressOf, type ClickHouseAddress } from './transport/address.ts';
import { embeddedTransport } from './transport/embedded.ts';
import { clickhouseError } from './errors.ts';
import { httpTransport } from './transport/http.ts';
import type { ClickHouseTransport, ClickHouseSettings } from './transport/transport.ts';
import { columnsOf } from './values/row-binary.ts';
import { inSession, ClickHouseSession, type ConnectedServer } from './session.ts';
import { ClickHouseTables } from './tables/writer.ts';

/** Rill sends these with every query, and they change results. */
const rillSettings: ClickHouseSettings = {
  cast_keep_nullable: 1,
  join_use_nulls: 1,
  prefer_global_in_and_join: 1,
  session_timezone: 'UTC',
};

/** These make rows travel exactly, and make an insert land at once and whole. */
const transferSettings: ClickHouseSettings = {
  output_format_binary_write_json_as_string: 1,
  output_format_json_quote_64bit_integers: 0,
  async_insert: 0,
  insert_deduplicate: 0,
  max_partitions_per_insert_block: 0,
};

interface DatabaseLocation {
  /** Undefined for the embedded ClickHouse. */
  readonly address: ClickHouseAddress | undefined;
  readonly dataPath?: string;
  readonly database: string | undefined;
  /** `fresh` is a test's own, and `stored` the one in `tmp/sluice/`. The project's is neither made nor dropped. */
  readonly ownership: 'fresh' | 'stored' | 'project';
}

export async function openClickHouse(context: DriverContext): Promise<Engine> {
  const { name, sandbox, redaction } = context;
  const { address, dataPath, database, ownership } = await locate(context);
  if (address) redaction.hide(address.password);
  if (database && ownership !== 'project') redaction.replace(database, 'default');

  const transport = address ? httpTransport(address, database) : await embeddedTransport(database, dataPath);
  if (ownership !== 'project') await createDatabase(transport, `"${database}"`, context);
  const readOnly = ownership === 'project' && (sandbox !== undefined || context.settings.mode === 'read');
  const server: ConnectedServer = {
    transport,
    context,
    underway: new Underway(),
    binding: {
      name,
      database,
      isolated: context.isolated,
      aliases:
        ownership === 'project' ? [] : ['default', textSetting(context.settings, 'database') ?? 'default'],
      folder: ownership === 'project' ? undefined : context.folder,
    },
    settings: {
      ...rillSettings,
      ...transferSettings,
      ...(sandbox?.statementTimeout && { max_execution_time: Math.ceil(sandbox.statementTimeout / 1000) }),
      ...(readOnly && { readonly: 2 }),
    },
  };
  const cluster = ownership === 'project' ? textSetting(context.settings, 'cluster') : undefined;
  const deployment = {
    database,
    cluster,
    inTest: sandbox !== undefined,
    usesCredentials: ownership === 'project',
  };
  const tables = new ClickHouseTables(server, deployment);
  const keep = ownership === 'fresh' && sandbox?.keep;
  const streamWithHooks: Engine['streamWithHooks'] = async (sql, hooks, options = {}) => {
    const session = new ClickHouseSession(server, hooks.before.length > 0);
    return streamInSession(session, () => session.close(), sql, hooks, options);
  };

  return {
    name,
    syntax: clickhouseSyntax,
    dialect: clickhouseDialect,
    tables,
    fixtures: fixtureLoaderOn(tables),
    keptAt: keep
      ? `database ${database} ${address ? `on ${address.url}` : '(embedded, so gone with this process)'}`
      : undefined,
    query: (sql, options) => inSession(server, false, (session) => session.query(sql, options)),
    describe: (sql, options) =>
      inSession(server, false, async (session) => columnsOf(await session.describe(sql, options))),
    execute: (sql, options) => inSession(server, true, (session) => session.execute(sql, options)),
    stream: (sql, options) => streamWithHooks(sql, noHooks, options),
    streamWithHooks,
    orderOf: async (sql, columns) => rowOrderOf(sql, columns, clickhouseSyntax),
    async close() {
      await server.underway.cancel();
      try {
        if (ownership === 'fresh' && !keep)
          await transport.administer(`DROP DATABASE IF EXISTS "${database}" SYNC`);
      } catch (error) {
        throw clickhouseError(error, context);
      } finally {
        await transport.close();
      }
    },
  };
}

async function locate({
  name,
  settings,
  sandbox,
  isolated,
  holdsModels,
  claimStore,
}: DriverContext): Promise<DatabaseLocation> {
  // A test never writes to the project's own server, even if it is live.
  const own = sandbox && (isolated || holdsModels) ? undefined : serverAddressOf(settings);
  if (own) return { address: own, database: own.database, ownership: 'project' };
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

async function createDatabase(
  transport: ClickHouseTransport,
  database: string,
  context: DriverContext,
): Promise<void> {
  try {
    await transport.administer(`CREATE DATABASE IF NOT EXISTS ${database}`);
  } catch (error) {
    await transport.close();
    throw new SluiceError('unavailable', clickhouseError(error, context).message);
  }
}
