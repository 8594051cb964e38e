// Answers SQL for an outside database from the fixtures of its tables.
import { SluiceError, type SourceText } from '../../base/errors.ts';
import { OutOfReachError } from '../../connectors/sandbox.ts';
import type { Engine } from '../../engines/engine.ts';
import { dialectOf } from '../../project/dbviews/rules.ts';
import type { Column } from '../../base/values/result.ts';
import { renderFor, type BuildContext, type RunTemplateData } from '../build-context.ts';
import { fixturesOfRead, flavourOf } from './outside-reads.ts';
import { applyEdits, editsFor, readsIn, type TextEdit } from './sql-reads.ts';

/**
 * The query as DuckDB's SQL over fixtures, with the DuckDB that holds them. The translation gives the answer
 * that the database would, or is refused. Undefined if the model has no fixture for a table of this connector.
 */
export async function translatedQuery(
  build: BuildContext,
  connector: string,
  source: SourceText,
  data: RunTemplateData,
): Promise<{ engine: Engine; sql: string } | undefined> {
  const { connectors, definition, standIns, clock, signal } = build;
  const { syntax, readers } = flavourOf(definition, connector);
  if (readers.length > 0 || !build.replacedReads.some((read) => read.connector === connector))
    return undefined;
  const { isSourceDialect, translateToDuckDb } = await import('../../translate/index.ts');
  const dialect = dialectOf(connectors.driverOf(connector));
  const advice = `a fixture named "${build.model.name}" can stand in for the whole model`;
  if (!isSourceDialect(dialect))
    throw new SluiceError('project', `Sluice cannot run SQL for ${dialect} on fixtures; ${advice}`);

  const engine = await connectors.scratch();
  const written = renderFor(build, { name: connector, syntax }, source, data);
  const tables = new Map<string, readonly Column[]>();
  const edits: TextEdit[] = [];
  for (const read of readsIn(written, syntax, [])) {
    const [name = ''] = read.names;
    const fixtures = fixturesOfRead({ kind: 'table', connector, name }, standIns.names());
    if (fixtures.length === 0)
      throw new OutOfReachError(`some tables of the connector "${connector}" have fixtures, but not ${name}`);
    const table = await standIns.table(fixtures, engine);
    tables.set(table, await engine.describe(`FROM ${table}`, { signal }));
    edits.push(...editsFor(read, table));
  }
  const context = {
    tables: (name: string) => tables.get(name.toLowerCase()),
    parameters: {},
    now: clock.now(),
  };
  try {
    return { engine, sql: await translateToDuckDb(applyEdits(written, edits), dialect, context) };
  } catch (error) {
    if (!(error instanceof SluiceError)) throw error;
    throw error.with({ kind: 'project', message: `${error.message}; ${advice}`, place: source.placeAt(0) });
  }
}
