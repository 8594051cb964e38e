import { z } from 'zod';
import { appliesTo, reportOf } from '../base/differences/register.ts';
import { sqlCallDifferences } from '../project/apis/differences.ts';
import type { Connection } from '../connectors/connection.ts';
import { countSchema, optional } from '../metrics/query-schema.ts';
import { checkLimit, readCapped } from '../base/values/row-cap.ts';
import { allOf } from '../project/lookup.ts';
import { namesOf } from '../project/names.ts';
import { tableReadDifferences } from '../project/models/reader-differences.ts';
import { reportingValues } from './values-in-rill.ts';
import { quoteName } from '../sql/syntax.ts';
import { tablesRead } from '../sql/table-references.ts';
import { renderSql } from '../templates/go/index.ts';
import type { PendingRows } from '../base/async/batches.ts';
import type { Column, Row, RowStream } from '../base/values/result.ts';
import {
  type ResolverContext,
  defineLooseResolver,
  isOwnQuestion,
  templateContextOf,
  placedText,
} from '../catalog/resolver.ts';

export const sqlProperties = z.strictObject({
  sql: z.string().min(1),
  connector: optional(z.string()),
  limit: optional(countSchema),
});

/** SQL that is ready to run. No metrics view's policy applies to it. */
interface SqlQuery {
  readonly statement: string;
  readonly connection: Connection;
  readonly limit: number | undefined;
}

/** Matches SQL that lists tables. Every model is built first, so that earlier requests cannot change its answer. */
const readsTheCatalog =
  /\b(information_schema|duckdb_(tables|views|columns)|system\.(tables|columns|parts|dictionaries))\b|^\s*show\b/i;

export const sql = defineLooseResolver(sqlProperties, async (properties, call) => {
  const query = await renderQuery(properties, call);
  const rows = await openSql(query, call);
  const { catalog, observer } = call;
  if (!isOwnQuestion(call) || !observer) return rows;
  const driver = catalog.connectors.driverOf(query.connection.name);
  // A test's own query is about the project's data, so neither its paths nor the rounding of its numbers matter.
  for (const { difference } of sqlCallDifferences(placedText(call, 'sql', properties.sql), driver))
    if (difference !== 'relative-path') observer(reportOf(difference, undefined));
  return reportingValues(rows, observer, { overlooksRounding: true });
});

async function renderQuery(
  { sql: text, connector, limit }: z.output<typeof sqlProperties>,
  call: ResolverContext,
): Promise<SqlQuery> {
  const { models } = call.catalog;
  const connection = await connectionFor(connector, call);
  const refs: string[] = [];
  const ref = (name: string) => {
    refs.push(name);
    return quoteName(models.locate(name)?.table ?? name, connection.syntax);
  };
  const statement = renderSql(
    placedText(call, 'sql', text),
    { ...templateContextOf(call), ref },
    connection.syntax,
  );
  if (refs.length > 0) await call.catalog.ensureTables(refs, connection.name, call);
  return { statement, connection, limit };
}

export async function connectionFor(
  name: string | undefined,
  { catalog, observer }: ResolverContext,
): Promise<Connection> {
  const connector = name ?? catalog.definition.olapConnector;
  const ofFixtures = catalog.models.databaseOfFixtures(connector);
  if (ofFixtures) return ofFixtures;
  const { connectors } = catalog;
  if (connectors.isIsolated(connector) && connectors.kindOf(connector) === 'database') {
    const message = `A fixture named "${connector}.<table>" can stand in for each table that the query reads.`;
    observer?.({ type: 'advice', message });
  }
  return connectors.open(connector);
}

export async function openSql(
  { statement: written, connection, limit }: SqlQuery,
  call: ResolverContext,
): Promise<PendingRows> {
  const { catalog, observer, signal, rowCap } = call;
  checkLimit(limit, rowCap);
  const statement = catalog.models.withOwnTableNames(written, connection.syntax);
  const tables = readsTheCatalog.test(statement)
    ? namesOf(allOf(catalog.definition, 'model'))
    : tablesRead(statement, connection.syntax);
  // What an API reads is reported with its file.
  if (observer && call.trail.length === 0 && !readsTheCatalog.test(statement))
    for (const report of tableReadDifferences(catalog.definition, tables, undefined)) observer(report);
  await catalog.ensureTables(tables, connection.name, call);
  return {
    async answer() {
      const result = await readCapped(rowCap, (maxRows) =>
        connection.query(statement, { observer, signal, maxRows: limit || maxRows }),
      ).catch((error: unknown) => {
        catalog.models.advise(error, tables, { sql: statement }, observer);
        throw error;
      });
      const order = await connection.orderOf(statement, result.columns);
      const columns = call.trail.length > 0 ? withDistinctNames(result.columns) : result.columns;
      const isRepeated = new Set(namesOf(columns)).size < columns.length;
      if (isRepeated && appliesTo('repeated-column', catalog.connectors.driverOf(connection.name)))
        observer?.(reportOf('repeated-column', undefined));
      return { rows: result.rows, columns, order };
    },
    async stream() {
      const rows = await connection.stream(statement, { observer, signal });
      return limit ? { columns: rows.columns, batches: firstRows(rows.batches, limit) } : rows;
    },
  };
}

/** An API's row is an object, so a name that is repeated gets a number, as it does in a subquery on DuckDB. */
function withDistinctNames(columns: readonly Column[]): Column[] {
  const taken = new Set<string>();
  return columns.map((column) => {
    let name = column.name;
    for (let count = 1; taken.has(name.toLowerCase()); count++) name = `${column.name}_${count}`;
    taken.add(name.toLowerCase());
    return { ...column, name };
  });
}

async function* firstRows(batches: RowStream['batches'], limit: number): AsyncGenerator<readonly Row[]> {
  let left = limit;
  for await (const batch of batches) {
    yield batch.slice(0, left);
    left -= batch.length;
    if (left <= 0) return;
  }
}
