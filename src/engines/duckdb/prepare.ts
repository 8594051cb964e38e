// Applies a connector's settings to a database that has just been opened, in the order that Rill does.
import { messageOf, SluiceError } from '../../base/errors.ts';
import { toText } from '../../base/values/result.ts';
import { textSetting, type DriverContext } from '../../connectors/driver.ts';
import { duckdbSyntax, quoteName, quoteString } from '../../sql/syntax.ts';
import { attachReadOnly } from './statements/confine.ts';
import type { DuckDbDatabase } from './database.ts';
import { installedSpatial } from './isolation.ts';
import type { DuckDbLocation } from './location.ts';
import type { DuckDbContext } from './session.ts';

export type DuckDbConnector = DuckDbContext &
  Pick<DriverContext, 'settings'> & { readonly loadsSpatial?: boolean };

export const scriptKeys = ['boot_queries', 'init_sql', 'conn_init_sql'] as const;

const rillSettings = "SET GLOBAL TimeZone = 'UTC'; SET GLOBAL old_implicit_casting = true";

/** Gives the schema that `schema_name` changed to, if it changed anything. */
export async function prepareDatabase(
  database: DuckDbDatabase,
  { name, settings, folder, loadsSpatial = true }: DuckDbConnector,
  location: DuckDbLocation,
): Promise<string | undefined> {
  const apply = async (key: string, step: (value: string) => Promise<void>): Promise<void> => {
    const value = textSetting(settings, key);
    await (value === undefined ? undefined : step(value))?.catch((error: unknown) => {
      throw new SluiceError('project', `${key} of the connector "${name}": ${messageOf(error)}`, {
        cause: error,
      });
    });
  };
  const run = (script: string): Promise<void> => database.initialise(script);
  const use = (schema: string): Promise<void> => run(`USE ${quoteName(schema, duckdbSyntax)}`);

  // Rill's settings come first so that the scripts never see this machine's zone, and again so that they win.
  await run(`${rillSettings}; SET file_search_path = ${quoteString(folder, duckdbSyntax)}`);
  // Rill ships with `spatial`, and always loads it.
  const spatial = loadsSpatial ? installedSpatial() : undefined;
  if (spatial !== undefined) await run(`LOAD ${quoteString(spatial, duckdbSyntax)}`);
  for (const key of scriptKeys) {
    await apply(key, (script) => run(key === 'conn_init_sql' ? script : `${script}\n; ${rillSettings}`));
  }
  if (!location.isOutside) return undefined;
  if (location.attach !== undefined) {
    await apply('attach', async (clause) => {
      const before = await databaseNames(database);
      const statement = `ATTACH ${clause.replace(/[;\s]+$/, '')}`;
      await run(location.readOnly ? attachReadOnly(statement) : statement);
      const added = (await databaseNames(database)).find((each) => !before.includes(each));
      if (added === undefined) throw new Error('it attaches no database');
      await use(added);
    });
  }
  await apply('database_name', use);
  const usual = await currentSchema(database);
  await apply('schema_name', (schema) => run(`USE ${quoteString(schema, duckdbSyntax)}`));
  const chosen = await currentSchema(database);
  return chosen === usual ? undefined : chosen;
}

async function currentSchema(database: DuckDbDatabase): Promise<string | undefined> {
  return (await texts(database, 'SELECT current_schema()'))[0];
}

/** DuckLake attaches a second database for its own use, whose name starts with two underscores. */
function databaseNames(database: DuckDbDatabase): Promise<string[]> {
  return texts(
    database,
    "SELECT database_name FROM duckdb_databases() WHERE NOT starts_with(database_name, '__')",
  );
}

async function texts(database: DuckDbDatabase, sql: string): Promise<string[]> {
  const { rows } = await database.borrowed((session) => session.query(sql));
  return rows.flat().map(toText);
}
