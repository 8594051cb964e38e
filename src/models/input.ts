import type { Connection } from '../connectors/connection.ts';
import type { Engine, Hooks, RowSource } from '../engines/engine.ts';
import { outsideError } from '../connectors/out-of-reach.ts';
import type { UrlCopies } from '../drivers/url-copies.ts';
import type { SourceText } from '../base/errors.ts';
import type { Build, RunData } from './build.ts';
import { readDatabase } from './input-database.ts';
import { fetchFiles, urlCopies } from './input-files.ts';
import { throughStage } from './stage.ts';
import { renderFor } from './templates.ts';

/** Where one write's rows come from, and what runs around it on the output connector. */
export interface Input {
  readonly source: RowSource;
  readonly hooks: Hooks;
  /** Set if the query reads copies of remote files, which a view would outlast. */
  readonly readsCopies?: boolean;
  readonly release?: () => Promise<void>;
}

/**
 * A query on the output connector runs there. Anything else is streamed: a query on another engine
 * or an outside database, and files, which DuckDB reads.
 */
export async function openInput(build: Build, data: RunData): Promise<Input> {
  const copies = urlCopies(build, data);
  const input = await openSource(build, data, copies).catch(async (error: unknown) => {
    await copies.release();
    throw error;
  });
  const { source, removeStaged } = throughStage(build, data, input.source);
  const release = async (): Promise<void> => {
    await Promise.all([input.release?.(), copies.release(), removeStaged()]);
  };
  return { ...input, source, release };
}

async function openSource(build: Build, data: RunData, copies: UrlCopies): Promise<Input> {
  const { model, engine, connectors, signal } = build;
  const { input, output } = model;
  const obstacle = connectors.obstacle(input.connector);
  if (obstacle) throw obstacle;
  const kind = connectors.kindOf(input.connector);
  const hooksOn = async (
    connection: Connection,
    before: (SourceText | undefined)[],
    after: (SourceText | undefined)[],
  ) => {
    const render = (sources: (SourceText | undefined)[]): Promise<string[]> =>
      Promise.all(sources.flatMap((source) => (source ? renderFor(build, connection, source, data) : [])));
    return { before: await render(before), after: await render(after) };
  };
  const { pre_exec: outputBefore, post_exec: outputAfter } = output.properties;
  const allHooks = (): Promise<Hooks> =>
    hooksOn(engine, [outputBefore, input.preExec], [input.postExec, outputAfter]);

  if (kind === 'database') return { hooks: await allHooks(), ...(await readDatabase(build, data)) };

  const reader =
    kind === 'engine' && input.sql ? await connectors.engine(input.connector) : await fileReader(build);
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

/** A query and its hooks share a session, and so the secrets that they create. */
async function localised(
  reader: Engine,
  query: string,
  { before, after }: Hooks,
  copies: UrlCopies,
): Promise<{ sql: string; hooks: Hooks }> {
  const scripts = [query, ...before, ...after];
  const [sql = query, ...hooks] = (await reader.localise?.(scripts, copies)) ?? scripts;
  return { sql, hooks: { before: hooks.slice(0, before.length), after: hooks.slice(before.length) } };
}

async function fileReader({ engine, connectors }: Build): Promise<Engine> {
  return engine.selectFromFiles ? engine : connectors.scratch();
}

/** A query for remote files names secrets that a test does not have. The fixture is what it lacks, not they. */
async function renderQuery(build: Build, reader: Engine, source: SourceText, data: RunData): Promise<string> {
  try {
    return await renderFor(build, reader, source, data);
  } catch (error) {
    const url = /\(\s*'((?:s3|gs|gcs|az|azure|https?):\/\/[^'?]*)/.exec(source.text)?.[1];
    const namesVariable = /\{\{[^}]*\b(env|vars)\b/.test(source.text);
    throw url !== undefined && namesVariable && build.connectors.isIsolated(reader.name)
      ? outsideError(reader.name, url)
      : error;
  }
}
