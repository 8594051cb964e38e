import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { SluiceError } from '../../base/errors.ts';
import { clickhouseDialect } from './dialect.ts';
import { clickhouseSyntax } from '../../sql/syntax.ts';
import { Underway } from '../../base/async/abort.ts';
import { textSetting, type DriverContext } from '../../connectors/driver.ts';
import { noHooks, type Engine } from '../engine.ts';
import { rowOrderOf } from '../../connectors/row-order.ts';
import { streamInSession } from '../session-stream.ts';
import { addressOf, type Address } from './address.ts';
import { embeddedLink } from './embedded-link.ts';
import { explain } from './errors.ts';
import { httpLink } from './http-link.ts';
import type { Link, Settings } from './link.ts';
import { columnsOf } from './row-binary.ts';
import { inSession, Session, type Server } from './session.ts';
import { ClickHouseTables } from './tables.ts';

const rillSettings: Settings = {
  cast_keep_nullable: 1,
  join_use_nulls: 1,
  prefer_global_in_and_join: 1,
  session_timezone: 'UTC',
};

const transferSettings: Settings = {
  output_format_binary_write_json_as_string: 1,
  output_format_json_quote_64bit_integers: 0,
  async_insert: 0,
  insert_deduplicate: 0,
  max_partitions_per_insert_block: 0,
};

interface Location {
  /** Undefined: embedded. */
  readonly address: Address | undefined;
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

  const link = address ? httpLink(address, database) : await embeddedLink(database, dataPath);
  if (ownership !== 'project') await createDatabase(link, `"${database}"`, context);
  const readOnly = ownership === 'project' && (sandbox !== undefined || context.settings.mode === 'read');
  const server: Server = {
    link,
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
  const keep = ownership === 'fresh' && sandbox?.keep;
  const streamWithHooks: Engine['streamWithHooks'] = async (sql, hooks, options = {}) => {
    const session = new Session(server, hooks.before.length > 0);
    return streamInSession(session, () => session.close(), sql, hooks, options);
  };

  return {
    name,
    syntax: clickhouseSyntax,
    dialect: clickhouseDialect,
    tables: new ClickHouseTables(server, {
      database,
      cluster,
      inTest: sandbox !== undefined,
      usesCredentials: ownership === 'project',
    }),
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
          await link.administer(`DROP DATABASE IF EXISTS "${database}" SYNC`);
      } catch (error) {
        throw explain(error, context);
      } finally {
        await link.close();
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
}: DriverContext): Promise<Location> {
  // A test never writes to the project's own server, even if it is live.
  const own = sandbox && (isolated || holdsModels) ? undefined : addressOf(settings);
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
    address: server.kind === 'url' ? addressOf({ dsn: server.url }) : undefined,
    database: `sluice_${randomUUID().replaceAll('-', '')}`,
    ownership: 'fresh',
  };
}

async function createDatabase(link: Link, database: string, context: DriverContext): Promise<void> {
  try {
    await link.administer(`CREATE DATABASE IF NOT EXISTS ${database}`);
  } catch (error) {
    await link.close();
    throw new SluiceError('unavailable', explain(error, context).message);
  }
}
