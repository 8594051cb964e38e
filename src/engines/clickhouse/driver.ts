import { SluiceError } from '../../base/errors.ts';
import { clickhouseDialect } from './dialect.ts';
import { clickhouseSyntax, quoteString } from '../../sql/syntax.ts';
import { Underway } from '../../base/async/abort.ts';
import { textSetting, type DriverContext } from '../../connectors/driver.ts';
import type { Engine } from '../engine.ts';
import { noHooks, streamInSession } from '../session-hooks.ts';
import { rowOrderOf } from '../../connectors/row-order.ts';
import { fixtureLoaderOn } from '../load-rows.ts';
import { locate } from './location.ts';
import { connectorSettings } from './settings.ts';
import type { ClickHouseDeployment } from './tables/ddl.ts';
import { isTrue } from './transport/address.ts';
import { embeddedTransport } from './transport/embedded.ts';
import { clickhouseError } from './errors.ts';
import { httpTransport } from './transport/http.ts';
import type { ClickHouseTransport } from './transport/transport.ts';
import { columnsOf } from './values/row-binary.ts';
import { inSession, ClickHouseSession, type ConnectedServer } from './session.ts';
import { ClickHouseTables } from './tables/writer.ts';

export async function openClickHouse(context: DriverContext): Promise<Engine> {
  const { name, settings, sandbox, redaction } = context;
  const { address, writeAddress, dataPath, database, ownership } = await locate(context);
  const isOwnServer = ownership === 'project';
  const { reading, writing } = connectorSettings(context, isOwnServer);
  const deployment: ClickHouseDeployment = {
    database: writeAddress ? writeAddress.database : database,
    cluster: isOwnServer ? textSetting(settings, 'cluster') : undefined,
    syncsReplicas: isOwnServer && isTrue('sync_replicas', textSetting(settings, 'sync_replicas') ?? 'true'),
    inTest: sandbox !== undefined,
    usesCredentials: isOwnServer,
  };
  for (const { password } of [address, writeAddress].filter((each) => each !== undefined)) {
    // A test server's password is in no statement but a dictionary's. Hiding it elsewhere would change expected errors.
    if (isOwnServer) redaction.hide(password);
    else redaction.replace(`PASSWORD ${quoteString(password, clickhouseSyntax)}`, "PASSWORD '***'");
  }
  if (database && !isOwnServer) redaction.replace(database, 'default');

  const transport = address ? httpTransport(address, database) : await embeddedTransport(database, dataPath);
  if (!isOwnServer) await createDatabase(transport, `"${database}"`, context);
  const reader: ConnectedServer = {
    transport,
    context,
    underway: new Underway(),
    binding: {
      name,
      database,
      isolated: context.isolated,
      aliases: isOwnServer ? [] : ['default', textSetting(settings, 'database') ?? 'default'],
      folder: isOwnServer ? undefined : context.folder,
      writableFolder: sandbox && context.folder,
      login: isOwnServer ? undefined : (address ?? { username: 'default', password: '' }),
    },
    settings: reading,
  };
  const writeTransport = writeAddress && httpTransport(writeAddress, writeAddress.database);
  const writer: ConnectedServer = { ...reader, transport: writeTransport ?? transport, settings: writing };
  const tables = new ClickHouseTables(
    { reader, writer },
    deployment,
    isOwnServer && settings.mode !== 'readwrite',
  );
  const keep = ownership === 'fresh' && sandbox?.keep;
  const streamWithHooks: Engine['streamWithHooks'] = async (sql, hooks, options = {}) => {
    const session = new ClickHouseSession(hooks.before.length + hooks.after.length > 0 ? writer : reader);
    return streamInSession(session, () => session.close(), sql, hooks, options);
  };

  return {
    name,
    syntax: clickhouseSyntax,
    dialect: clickhouseDialect,
    tables,
    fixtures: fixtureLoaderOn(tables),
    keptAt: keep
      ? `database ${database} ${address ? `on ${address.urls.join(', ')}` : '(embedded, so gone with this process)'}`
      : undefined,
    query: (sql, options) => inSession(reader, (session) => session.query(sql, options)),
    describe: (sql, options) =>
      inSession(reader, async (session) => columnsOf(await session.describe(sql, options))),
    execute: (sql, options) => inSession(writer, (session) => session.execute(sql, options)),
    stream: (sql, options) => streamWithHooks(sql, noHooks, options),
    streamWithHooks,
    orderOf: async (sql, columns) => rowOrderOf(sql, columns, clickhouseSyntax),
    async close() {
      await reader.underway.cancel();
      try {
        if (ownership === 'fresh' && !keep)
          await transport.administer(`DROP DATABASE IF EXISTS "${database}" SYNC`);
      } catch (error) {
        throw clickhouseError(error, context);
      } finally {
        await Promise.all([transport.close(), writeTransport?.close()]);
      }
    },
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
