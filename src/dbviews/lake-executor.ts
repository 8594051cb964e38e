import { SluiceError } from '../base/errors.ts';
import type { Dbview } from '../project/dbviews/dbview.ts';
import { dialectOf, sourceFor, translationObstacle } from '../project/dbviews/rules.ts';
import { sameName } from '../project/names.ts';
import { quoteName } from '../sql/syntax.ts';
import { tablesRead } from '../sql/table-references.ts';
import type { Column } from '../base/values/result.ts';
import type { DbviewRequest } from './request.ts';
import { warnOfTimeZone } from './time-zone.ts';
import type { DbviewHost, DbviewExecutor } from './executor.ts';

/** Runs a view, translated, on the copies of its sources in the data lake. */
export async function lakeExecutor(
  view: Dbview,
  request: DbviewRequest,
  project: DbviewHost,
): Promise<DbviewExecutor> {
  const { observer, signal } = request;
  const { connectors, models, clock } = project;
  const { isSourceDialect, syntaxOf, translateToDuckDb } = await import('../translate/index.ts');
  const driver = connectors.driverOf(view.connection);
  const dialect = dialectOf(driver);
  if (!isSourceDialect(dialect)) {
    throw new SluiceError('project', translationObstacle(view.connection, driver) ?? '', {
      place: view.place,
    });
  }
  const syntax = syntaxOf(dialect);

  return {
    tableOf: ({ name }) => quoteName(name, syntax),
    async prepare({ sources, placeholders }, write) {
      const written = write(syntax);
      const named = tablesRead(written, syntax).map((name) => sourceFor(name, view));
      const connection = await connectors.engine(view.shared.lake);
      const tables: [string, readonly Column[]][] = [];
      for (const { name } of new Set([...sources, ...named.filter((source) => typeof source !== 'string')])) {
        await models.ensure(name, { reader: connection.name, observer, signal });
        const everything = `SELECT * FROM ${quoteName(name, connection.syntax)}`;
        tables.push([name, await connection.describe(everything, { signal })]);
      }
      const sql = await translateToDuckDb(written, dialect, {
        tables: (wanted) => tables.find(([name]) => sameName(name, wanted))?.[1],
        parameters: placeholders,
        now: clock.now(),
      });
      const columns = tables.flatMap(([, each]) => each);
      await warnOfTimeZone(view, written, columns, request, project);
      return { connection, sql };
    },
  };
}
