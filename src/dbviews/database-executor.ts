import { OutOfReachError } from '../connectors/sandbox.ts';
import { SluiceError } from '../base/errors.ts';
import { fixtureAdvice } from '../models/missing-fixtures.ts';
import type { Dbview, DbviewSource } from '../project/dbviews/dbview.ts';
import { namesOf, sameName } from '../project/names.ts';
import { sqliteSyntax } from '../sql/outside-syntaxes.ts';
import { paste } from '../sql/splice/index.ts';
import { duckdbSyntax, quoteName } from '../sql/syntax.ts';
import { tableReferences, tablesRead } from '../sql/table-references.ts';
import { nameOf, significantTokens } from '../sql/tokens.ts';
import type { Result } from '../base/values/result.ts';
import type { DbviewRequest } from './request.ts';
import type { DbviewHost, DbviewExecutor } from './executor.ts';

/** Runs a view on its own connection, where a test's fixtures stand in for sources if they can. */
export function databaseExecutor(view: Dbview, request: DbviewRequest, project: DbviewHost): DbviewExecutor {
  if (project.connectors.kindOf(view.connection) === 'engine') return engineExecutor(view, request, project);
  return inProcessExecutor(view, project) ?? serverExecutor(view, request, project);
}

function inProcessExecutor(view: Dbview, { connectors, models }: DbviewHost): DbviewExecutor | undefined {
  const open = connectors.openerWithTables(view.connection);
  if (!open) return undefined;
  // A fixture's table has no schema.
  const bareName = ({ table }: DbviewSource) => significantTokens(table, sqliteSyntax).at(-1);
  const storedName = (source: DbviewSource) => nameOf(bareName(source)) ?? source.table;
  return {
    tableOf: (source) => (models.fixture(source.name) && bareName(source)?.text) ?? source.table,
    async prepare({ pieces, sources }, write) {
      const named = tableReferences(paste(pieces), sqliteSyntax);
      const isNamed = (source: DbviewSource) =>
        sameName(source.connection, view.connection) &&
        named.some(({ name }) => sameName(name, storedName(source)));
      const tables = new Map<string, Result>();
      for (const source of [...sources, ...view.shared.sources.filter(isNamed)]) {
        const [table, rows] = [storedName(source).toLowerCase(), models.fixture(source.name)];
        if (tables.has(table) && !sources.has(source)) continue;
        if (!rows && connectors.isIsolated(view.connection)) throw missingFixtureError(source);
        if (rows && tables.has(table) && tables.get(table) !== rows) {
          const message = `the source "${source.name}" shares the table ${table} with another, which has a fixture of its own`;
          throw new SluiceError('project', message, { place: source.place });
        }
        if (rows) tables.set(table, rows);
      }
      return { sql: write(sqliteSyntax), connection: await open(tables), closeAfterUse: true };
    },
  };
}

function engineExecutor(
  view: Dbview,
  { observer, signal }: DbviewRequest,
  { connectors, models }: DbviewHost,
): DbviewExecutor {
  return {
    // A fixture is stored under the source's name, because a model may have the name of the source's table.
    tableOf: ({ name, table }) => (models.fixture(name) ? quoteName(name, duckdbSyntax) : table),
    async prepare({ sources }, write) {
      const connection = await connectors.engine(view.connection);
      const sql = write(connection.syntax);
      const sourceNames = namesOf([...sources]);
      for (const name of sourceNames) await models.placeFixture(name, connection.name);
      for (const table of tablesRead(sql, connection.syntax)) {
        if (sourceNames.some((name) => sameName(name, table) && models.fixture(name))) continue;
        await models.ensure(table, { reader: connection.name, observer, signal });
      }
      for (const source of connectors.isIsolated(connection.name) ? sources : []) {
        if (models.fixture(source.name)) continue;
        await connection.describe(`SELECT * FROM ${source.table}`, { signal }).catch((error: unknown) => {
          throw error instanceof SluiceError && error.kind === 'query' ? missingFixtureError(source) : error;
        });
      }
      return { connection, sql };
    },
  };
}

function serverExecutor(
  view: Dbview,
  { observer }: DbviewRequest,
  { connectors, models }: DbviewHost,
): DbviewExecutor {
  return {
    tableOf: ({ table }) => table,
    async prepare({ sources }, write) {
      const obstacle = connectors.obstacle(view.connection);
      const needsTranslation = 'only with "translate_to_duckdb: true" and "load_to_vdl: true"';
      if (obstacle) {
        const advice = connectors.sandboxed ? `. Fixtures stand in for its sources ${needsTranslation}` : '';
        throw new OutOfReachError(`dbview "${view.name}": ${obstacle.message}${advice}`, {
          place: view.place,
        });
      }
      for (const { name } of [...sources].filter(({ name }) => models.fixture(name))) {
        const message = `the view reads "${name}" from its live database; its fixture is used ${needsTranslation}`;
        observer?.({ type: 'warning', message, place: view.place });
      }
      const connection = await connectors.open(view.connection);
      return { connection, sql: write(connection.syntax) };
    },
  };
}

function missingFixtureError({ name, connection, place }: DbviewSource): SluiceError {
  const message = `a test reads the source "${name}" from its database only with \`live: [${connection}]\``;
  return new OutOfReachError(message + fixtureAdvice(name), { place });
}
