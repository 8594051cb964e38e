import { randomUUID } from 'node:crypto';
import { mkdir } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { messageOf, SluiceError } from '../../base/errors.ts';
import { duckdbDialect } from './dialect.ts';
import { duckdbSyntax } from '../../sql/syntax.ts';
import { textSetting, type DriverContext } from '../../connectors/driver.ts';
import { noHooks, streamInSession, type Engine, type WritableEngine } from '../engine.ts';
import { rowOrderOf } from '../../connectors/row-order.ts';
import { duckdbFixtureLoader } from './load-fixture.ts';
import { DuckDbDatabase } from './database.ts';
import { selectFromFiles } from './files.ts';
import { isolationSettings } from './isolation.ts';
import type { DuckDbContext } from './session.ts';
import { DuckDbTables } from './tables.ts';
import { localiser } from './urls/localise.ts';

interface DatabaseLocation {
  /** The database is in memory if this is absent. */
  readonly path?: string;
  readonly readOnly?: boolean;
  readonly storesNotes?: boolean;
  readonly kept?: boolean;
}

export async function openDuckDb(context: DriverContext): Promise<Engine> {
  const scripts = ['boot_queries', 'init_sql', 'conn_init_sql'].flatMap(
    (key) => textSetting(context.settings, key) ?? [],
  );
  return open(context, await locate(context), scripts.join('\n;\n'));
}

export function openInMemory(context: DuckDbContext): Promise<WritableEngine> {
  return open(context, {}, '');
}

async function locate({
  name,
  settings,
  folder,
  sandbox,
  isolated,
  holdsModels,
  claimStore,
}: DriverContext): Promise<DatabaseLocation> {
  const given = textSetting(settings, 'path') ?? textSetting(settings, 'dsn');
  const path = given === undefined || /^(:memory:|\w{2,}:)/.test(given) ? given : resolve(folder, given);
  // The prefix keeps DuckDB's name for the database apart from the names of its schemas.
  const file = `sluice_${encodeURIComponent(name.toLowerCase())}.duckdb`;
  if (!sandbox) {
    if (path === undefined) return { path: join(await claimStore(), file), storesNotes: true };
    return { path, readOnly: settings.mode === 'read', storesNotes: true };
  }
  if (path !== undefined && !isolated && !holdsModels) return { path, readOnly: true };
  if (!sandbox.keep) return {};
  const keptPath = join(folder, 'tmp', 'sluice', `kept-${randomUUID().slice(0, 8)}`, file);
  await mkdir(dirname(keptPath), { recursive: true });
  return { path: keptPath, kept: true };
}

async function open(
  context: DuckDbContext,
  location: DatabaseLocation,
  initSql: string,
): Promise<WritableEngine> {
  const database = new DuckDbDatabase(await createInstance(context, location), context);
  try {
    await database.initialise(initSql);
  } catch (error) {
    await database.close();
    throw new SluiceError('project', `init_sql of the connector "${context.name}": ${messageOf(error)}`);
  }
  const streamWithHooks: Engine['streamWithHooks'] = async (sql, hooks, options = {}) => {
    const session = await database.connect();
    return streamInSession(session, () => database.disconnect(session), sql, hooks, options);
  };
  const tables = new DuckDbTables(database, location.storesNotes ?? false);
  return {
    name: context.name,
    syntax: duckdbSyntax,
    dialect: duckdbDialect,
    tables,
    fixtures: duckdbFixtureLoader(tables, context.folder),
    keptAt: location.kept ? location.path : undefined,
    query: (sql, options) => database.pooled((session) => session.query(sql, options)),
    describe: (sql, options) => database.pooled((session) => session.describe(sql, options)),
    execute: (sql, options) => database.isolated((session) => session.execute(sql, options)),
    stream: (sql, options) => streamWithHooks(sql, noHooks, options),
    streamWithHooks,
    selectFromFiles,
    localise: localiser(database, initSql),
    orderOf: async (sql, columns) => rowOrderOf(sql, columns, duckdbSyntax),
    close: () => database.close(),
  };
}

async function createInstance(
  context: DuckDbContext,
  { path, readOnly }: DatabaseLocation,
): Promise<DuckDBInstance> {
  try {
    return await DuckDBInstance.create(path ?? ':memory:', {
      ...(context.isolated && isolationSettings()),
      ...(readOnly && { access_mode: 'READ_ONLY' }),
      // DuckDB spills here when memory runs out. By default it would use the process's folder.
      ...(path === undefined && { temp_directory: join(tmpdir(), `sluice-spill-${randomUUID()}`) }),
    });
  } catch (error) {
    const message = `cannot open the connector "${context.name}": ${messageOf(error)}`;
    throw new SluiceError('unavailable', context.redaction.apply(message));
  }
}
