import { isExporter } from '../../connectors/databases/exporter.ts';
import type { RowSource } from '../../engines/engine.ts';
import { SluiceError } from '../../base/errors.ts';
import { quoteName } from '../../sql/syntax.ts';
import type { BuildContext, RunTemplateData } from '../build-context.ts';
import { inputProperties } from './files.ts';
import { renderSqlFor } from '../templates.ts';

/** The rows of a query on an outside database: as a file where both sides can do that, else as a stream. */
export async function readDatabase(
  build: BuildContext,
  data: RunTemplateData,
): Promise<{ source: RowSource; release?: () => Promise<void> }> {
  const { model, engine, connectors, signal } = build;
  const { connector, sql: source } = model.input;
  const properties = inputProperties(build, data);
  const { table, ...others } = properties;
  if (!source && typeof table !== 'string') {
    throw new SluiceError('project', `a model on the connector "${connector}" needs \`sql\` or \`table\``);
  }
  const database = await connectors.open(connector);
  const sql = source
    ? await renderSqlFor(build, database, source, data)
    : `SELECT * FROM ${quoteName(String(table), database.syntax)}`;
  const options = { signal, properties: source ? properties : others };

  if (engine.selectFromFiles && isExporter(database) && !model.stage) {
    const files = await database.exportRows(sql, options);
    if (files) return { source: { sql: engine.selectFromFiles(files) }, release: files.release };
  }
  return { source: { open: () => database.stream(sql, options) } };
}
