import { randomUUID } from 'node:crypto';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { messageOf, SluiceError } from '../../base/errors.ts';
import { duckdbDialect } from './dialect.ts';
import { duckdbSyntax } from '../../sql/syntax.ts';
import { textSetting, type DriverContext } from '../../connectors/driver.ts';
import type { Engine, WritableEngine } from '../engine.ts';
import { noHooks, streamInSession } from '../session-hooks.ts';
import { OutOfReachError } from '../../connectors/sandbox.ts';
import { rowOrderOf } from '../../connectors/row-order.ts';
import { duckdbFixtureLoader } from './load-fixture.ts';
import { DuckDbDatabase } from './database.ts';
import { selectFromFiles } from './files.ts';
import { isolationSettings } from './isolation.ts';
import { locate, type DuckDbLocation } from './location.ts';
import { prepareDatabase, scriptKeys, type DuckDbConnector } from './prepare.ts';
import { checkReaderOptions } from './reader-options.ts';
import type { DuckDbContext } from './session.ts';
import { currentPlace, DuckDbTables } from './tables.ts';
import { localiser } from './urls/localise.ts';

export async function openDuckDb(context: DriverContext): Promise<Engine> {
  return open(context, await locate(context));
}

export function openInMemory(context: DuckDbContext): Promise<WritableEngine> {
  return open({ ...context, settings: {}, loadsSpatial: false }, {});
}

async function open(context: DuckDbConnector, location: DuckDbLocation): Promise<WritableEngine> {
  const { settings } = context;
  if (location.isOutside && textSetting(settings, 'token') !== undefined) {
    throw new OutOfReachError(
      `the connector "${context.name}" has a \`token\` for MotherDuck, which Sluice does not sign in to`,
    );
  }
  const database = new DuckDbDatabase(await createInstance(context, location), context);
  const { schema, isOutside } = await prepared(database, context, location).catch(async (error: unknown) => {
    await database.close();
    throw error;
  });
  const streamWithHooks: Engine['streamWithHooks'] = async (sql, hooks, options = {}) => {
    const session = await database.connect();
    return streamInSession(session, () => database.disconnect(session), sql, hooks, options);
  };
  const tables = new DuckDbTables(database, {
    schema,
    storesNotes: location.storesNotes ?? false,
    ownTablesOnly: isOutside && settings.mode !== 'readwrite',
  });
  return {
    name: context.name,
    syntax: duckdbSyntax,
    dialect: duckdbDialect,
    tables,
    fixtures: duckdbFixtureLoader(tables, context.folder),
    warnings: database.warnings,
    keptAt: location.kept ? location.path : undefined,
    query: (sql, options) => database.pooled((session) => session.query(sql, options)),
    describe: (sql, options) => database.pooled((session) => session.describe(sql, options)),
    execute: (sql, options) => database.isolated((session) => session.execute(sql, options)),
    stream: (sql, options) => streamWithHooks(sql, noHooks, options),
    streamWithHooks,
    selectFromFiles,
    checkReaderOptions: (reader, options) => checkReaderOptions(database, reader, options),
    localise: localiser(
      database,
      scriptKeys.flatMap((key) => textSetting(settings, key) ?? []).join('\n;\n'),
    ),
    orderOf: async (sql, columns) => rowOrderOf(sql, columns, duckdbSyntax),
    close: () => database.close(),
  };
}

/** A script that attaches a database and changes to it leads outside, just as a `path` does. */
async function prepared(
  database: DuckDbDatabase,
  context: DuckDbConnector,
  location: DuckDbLocation,
): Promise<{ schema: string | undefined; isOutside: boolean }> {
  const databaseName = async () => (await database.borrowed(currentPlace)).database;
  const own = location.storesNotes && !location.isOutside ? await databaseName() : undefined;
  const schema = await prepareDatabase(database, context, location);
  return {
    schema,
    isOutside: own === undefined ? location.isOutside === true : own !== (await databaseName()),
  };
}

async function createInstance(
  context: DuckDbContext,
  { path, readOnly }: DuckDbLocation,
): Promise<DuckDBInstance> {
  try {
    return await DuckDBInstance.create(path ?? ':memory:', {
      ...(context.isolated && isolationSettings()),
      ...(readOnly && path !== undefined && { access_mode: 'READ_ONLY' }),
      // DuckDB spills here when memory runs out. By default it would use the process's folder.
      ...(path === undefined && { temp_directory: join(tmpdir(), `sluice-spill-${randomUUID()}`) }),
    });
  } catch (error) {
    const message = `cannot open the connector "${context.name}": ${messageOf(error)}`;
    throw new SluiceError('unavailable', context.redaction.apply(message));
  }
}
