// Answers SQL for an outside database from the fixtures of its tables.
import { SluiceError } from '../../base/errors.ts';
import type { Column } from '../../base/values/result.ts';
import type { Connection, StatementOptions } from '../../connectors/connection.ts';
import { rowOrderOf } from '../../connectors/row-order.ts';
import { OutOfReachError } from '../../connectors/sandbox.ts';
import { dialectOf } from '../../project/dbviews/rules.ts';
import type { BuildContext, ModelsProject } from '../build-context.ts';
import { fixturesOfRead, flavourOf } from './outside-reads.ts';
import { applyEdits, editsFor, readsIn, type TextEdit } from './sql-reads.ts';
import type { ReadStandIns } from './stand-ins.ts';

/** The database of fixtures for a model, if one of the tables that it reads on this connector has a fixture. */
export function replacedDatabase(build: BuildContext, connector: string): Connection | undefined {
  const isReplaced = build.replacedReads.some((read) => read.connector === connector);
  return isReplaced ? databaseOfFixtures(connector, build, build.standIns) : undefined;
}

/**
 * A connection that translates each query to DuckDB's SQL, and runs it on fixtures. The translation gives the
 * answer that the database would, or is refused. Undefined unless a fixture names a table of this database.
 */
export function databaseOfFixtures(
  connector: string,
  { connectors, definition, clock }: ModelsProject,
  standIns: ReadStandIns,
): Connection | undefined {
  const { syntax, readers } = flavourOf(definition, connector);
  const isItsTable = (fixture: string) => fixture.toLowerCase().startsWith(`${connector.toLowerCase()}.`);
  if (readers.length > 0 || !standIns.names().some(isItsTable)) return undefined;

  async function translated(sql: string, { signal, observer }: StatementOptions = {}): Promise<string> {
    observer?.({ type: 'statement', connector, sql: connectors.redaction.apply(sql) });
    const { isSourceDialect, translateToDuckDb } = await import('../../translate/index.ts');
    const dialect = dialectOf(connectors.driverOf(connector));
    if (!isSourceDialect(dialect))
      throw new SluiceError('project', `Sluice cannot run SQL for ${dialect} on fixtures`, {
        code: 'untranslatable',
      });

    const engine = await connectors.scratch();
    const tables = new Map<string, readonly Column[]>();
    const edits: TextEdit[] = [];
    for (const read of readsIn(sql, syntax, [])) {
      const [name = ''] = read.names;
      const fixtures = fixturesOfRead({ kind: 'table', connector, name }, standIns.names());
      if (fixtures.length === 0)
        throw new OutOfReachError(
          `some tables of the connector "${connector}" have fixtures, but not ${name}`,
        );
      const table = await standIns.table(fixtures, engine);
      tables.set(table, await engine.describe(`FROM ${table}`, { signal }));
      edits.push(...editsFor(read, table));
    }
    const context = {
      tables: (name: string) => tables.get(name.toLowerCase()),
      parameters: {},
      now: clock.now(),
    };
    return translateToDuckDb(applyEdits(sql, edits), dialect, context).catch((error: unknown) => {
      // The real database may well answer, so a refusal must not satisfy a test that expects an error.
      throw error instanceof SluiceError ? error.with({ kind: 'project', code: 'untranslatable' }) : error;
    });
  }

  return {
    name: connector,
    syntax,
    query: async (sql, options) =>
      (await connectors.scratch()).query(await translated(sql, options), { ...options, observer: undefined }),
    stream: async (sql, options) =>
      (await connectors.scratch()).stream(await translated(sql, options), { signal: options?.signal }),
    orderOf: async (sql, columns) => rowOrderOf(sql, columns, syntax),
    close: async () => {},
  };
}
