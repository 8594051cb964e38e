import { reportOf } from '../../base/differences/register.ts';
import { engineOfDriver } from '../../engines/engines.ts';
import { significantTokens } from '../../sql/tokens.ts';
import type { Connection } from '../../connectors/connection.ts';
import type { Engine } from '../../engines/engine.ts';
import type { RowSource } from '../../engines/table-writer.ts';
import { noHooks, type SessionHooks } from '../../engines/session-hooks.ts';
import { sourceOfRows } from '../../engines/load-rows.ts';
import { outsideError } from '../../connectors/sandbox.ts';
import type { UrlCopies } from '../../drivers/url-copies.ts';
import { SluiceError, type SourceText } from '../../base/errors.ts';
import { replacedDatabase } from '../reads/outside-database.ts';
import { fixturesOfRead, pathOf, rendered } from '../reads/outside-reads.ts';
import { renderSqlFor, templateContext, type BuildContext, type RunTemplateData } from '../build-context.ts';
import { withPlace } from '../failure.ts';
import { fetchFiles, urlCopies, inputProperties } from './files.ts';
import { throughStage } from './stage.ts';
import { isExporter } from '../../connectors/data-files.ts';
import { quoteName } from '../../sql/syntax.ts';

/** Where one write's rows come from, and what runs around it on the output connector. */
interface OpenedInput {
  readonly source: RowSource;
  readonly hooks: SessionHooks;
  /** Set if the query reads copies of remote files, which a view would outlast. */
  readonly readsCopies?: boolean;
  readonly release?: () => Promise<void>;
}

/**
 * A query on the output connector runs there. Anything else is streamed: a query on another engine
 * or an outside database, and files, which DuckDB reads.
 */
export async function openInput(build: BuildContext, data: RunTemplateData): Promise<OpenedInput> {
  if (build.earlierRows) return { source: sourceOfRows(build.earlierRows), hooks: noHooks };
  const copies = urlCopies(build, data);
  const input = await copies.releasingOnFailure(() => openSource(build, data, copies));
  const { source, removeStaged } = throughStage(build, data, input.source);
  const release = async (): Promise<void> => {
    await Promise.all([input.release?.(), copies.release(), removeStaged()]);
  };
  return { ...input, source, release };
}

async function openSource(
  build: BuildContext,
  data: RunTemplateData,
  copies: UrlCopies,
): Promise<OpenedInput> {
  const { model, engine, connectors, signal } = build;
  const { input, output } = model;
  const kind = connectors.kindOf(input.connector);
  const hooksOn = async (
    connection: Connection,
    before: (SourceText | undefined)[],
    after: (SourceText | undefined)[],
  ) => {
    const render = (sources: (SourceText | undefined)[]): Promise<string[]> =>
      Promise.all(sources.flatMap((source) => (source ? renderSqlFor(build, connection, source, data) : [])));
    const hooks = { before: await render(before), after: await render(after) };
    // On DuckDB, Rill adds statements of its own to those that run before.
    if (!engineOfDriver(connectors.driverOf(connection.name))?.capabilities.parsedByDuckdb)
      reportBlankHook(build, connection, before, hooks.before);
    reportBlankHook(build, connection, after, hooks.after);
    return hooks;
  };
  const { pre_exec: outputBefore, post_exec: outputAfter } = output.properties;
  const allHooks = (): Promise<SessionHooks> =>
    hooksOn(engine, [outputBefore, input.preExec], [input.postExec, outputAfter]);

  const standIn = await standInSource(build, data);
  if (standIn) return { source: standIn, hooks: await allHooks() };
  // A store's SQL needs the store only for the reads that have no fixture, and those fail by themselves.
  const needsConnector = !(kind === 'store' && input.sql && build.replacedReads.length > 0);
  const obstacle = needsConnector && connectors.obstacle(input.connector);
  if (obstacle) throw obstacle;
  if (!input.sql && output.type === 'DICTIONARY' && Object.keys(input.properties).length === 0) {
    await build.loadFixtures(model.reads, engine.name);
    return { source: { sql: '' }, hooks: await allHooks() };
  }
  if (kind === 'database') return { hooks: await allHooks(), ...(await readDatabase(build, data)) };

  const fileReader = () => (engine.selectFromFiles ? engine : connectors.scratch());
  const reader = await (kind === 'engine' && input.sql ? connectors.engine(input.connector) : fileReader());
  const readerHooks = await (reader === engine
    ? allHooks()
    : hooksOn(reader, [input.preExec], [input.postExec]));
  const outputHooks = reader === engine ? undefined : await hooksOn(engine, [outputBefore], [outputAfter]);
  const query = input.sql && (await renderQuery(build, reader, input.sql, data));
  const local = await localised(reader, query ?? '', readerHooks, copies);
  const { sql, release } =
    query === undefined ? await fetchFiles(build, reader, data) : { sql: local.sql, release: async () => {} };
  return {
    source:
      reader === engine ? { sql } : { open: () => reader.streamWithHooks(sql, local.hooks, { signal }) },
    hooks: outputHooks ?? local.hooks,
    readsCopies: query !== undefined && sql !== query,
    release,
  };
}

/** Rill runs the hooks of one kind together, unless they have no text at all. */
function reportBlankHook(
  { observer, connectors, model }: BuildContext,
  { syntax }: Connection,
  sources: readonly (SourceText | undefined)[],
  rendered: readonly string[],
): void {
  // Rill runs no hook of such a model, which has a report of its own.
  if (connectors.driverOf(model.input.connector) === 'local_file') return;
  if (rendered.some(Boolean) && significantTokens(rendered.join('\n'), syntax).length === 0)
    observer(reportOf('blank-hook', sources.find(Boolean)?.placeAt(0)));
}

/** The rows of a model's `path` or `table`, or of its SQL for an outside database, if fixtures stand in for them. */
async function standInSource(build: BuildContext, data: RunTemplateData): Promise<RowSource | undefined> {
  const { model, engine, standIns, replacedReads, signal } = build;
  const { connector, sql, texts } = model.input;
  if (replacedReads.length === 0) return undefined;
  if (sql) {
    const database = replacedDatabase(build, connector);
    if (!database) return undefined;
    const query = await renderSqlFor(build, database, sql, data);
    return { open: () => withPlace(sql.placeAt(0), () => database.stream(query, { signal })) };
  }
  const path = pathOf(model);
  const source = path ?? texts.table;
  const name = source ? rendered(source, templateContext(build, connector, data)) : '';
  const fixtures = fixturesOfRead({ kind: path ? 'files' : 'table', connector, name }, standIns.names());
  return fixtures.length > 0 ? { sql: `SELECT * FROM ${await standIns.table(fixtures, engine)}` } : undefined;
}

/** A query and its hooks share a session, and so the secrets that they create. */
async function localised(
  reader: Engine,
  query: string,
  { before, after }: SessionHooks,
  copies: UrlCopies,
): Promise<{ sql: string; hooks: SessionHooks }> {
  const scripts = [query, ...before, ...after];
  const [sql = query, ...hooks] = (await reader.localise?.(scripts, copies)) ?? scripts;
  return { sql, hooks: { before: hooks.slice(0, before.length), after: hooks.slice(before.length) } };
}

/** A query for remote files may name secrets that a test lacks. The error then asks for a fixture, not for them. */
async function renderQuery(
  build: BuildContext,
  reader: Engine,
  source: SourceText,
  data: RunTemplateData,
): Promise<string> {
  try {
    return await renderSqlFor(build, reader, source, data);
  } catch (error) {
    const url = /\(\s*'((?:s3|gs|gcs|az|azure|https?):\/\/[^'?]*)/.exec(source.text)?.[1];
    const namesVariable = /\{\{[^}]*\b(env|vars)\b/.test(source.text);
    throw url !== undefined && namesVariable && build.connectors.isIsolated(reader.name)
      ? outsideError(reader.name, url)
      : error;
  }
}

/** The rows of a query on an outside database: as a file where both sides can do that, else as a stream. */
async function readDatabase(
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
