import { posix } from 'node:path';
import { SluiceError, sourceText } from '../base/errors.ts';
import type { ResolverCall } from '../project/resource.ts';
import { quoteName } from '../sql/syntax.ts';
import { renderSql, type TemplateContext } from '../templates/go/index.ts';
import { stringType, timestampType, type Answer } from '../base/values/result.ts';
import type { StatementOptions } from '../connectors/connection.ts';
import type { Connectors } from './connectors.ts';
import { textSetting, type StoredFile } from '../connectors/driver.ts';
import { timestampValue } from '../connectors/exact-values.ts';
import { loadRows } from '../engines/load-rows.ts';
import { renderProperties } from './settings.ts';
import { storeFor } from '../connectors/stores/choice.ts';
import { limitKeys } from '../connectors/stores/limits.ts';
import { maskedUri, onConnector } from '../connectors/stores/schemes.ts';

const columns = [
  { name: 'uri', type: stringType },
  { name: 'path', type: stringType },
  { name: 'updated_on', type: timestampType },
];

let listings = 0;

/**
 * The `glob` resolver: `uri`, `path` and `updated_on` of what a pattern matches, sorted by path.
 *
 * @param standIns gives the files that fixtures put in the place of those that the pattern matches
 */
export async function listGlob(
  call: ResolverCall,
  connectors: Connectors,
  context: TemplateContext,
  options: StatementOptions = {},
  standIns: (pattern: string) => readonly StoredFile[] = () => [],
): Promise<Answer> {
  const { transform_sql: transform } = call.properties;
  const { properties, pattern, place } = readGlob(call, context);
  const listStore = async () => {
    const { store } = await storeOf(connectors, pattern, properties);
    return store.list(pattern, { properties: withLimits(properties), signal: options.signal });
  };
  const given = standIns(pattern);
  const files = given.length > 0 ? given : await listStore();
  const rows = selectRange(groupByPartition(files, textSetting(properties, 'partition')), properties).map(
    (file) => [
      maskedUri(file.uri, connectors.redaction),
      file.path,
      timestampValue(BigInt(Math.round(file.updatedOn * 1000)), 6),
    ],
  );
  if (typeof transform !== 'string') {
    return { columns, rows, order: { kind: 'keys', keys: [{ name: 'path', desc: false }] } };
  }

  const scratch = await connectors.scratch();
  const table = `glob_matches_${++listings}`;
  const source = call.texts?.transform_sql ?? sourceText(transform, place);
  const sql = renderSql(
    source,
    { ...context, strict: true, table: quoteName(table, scratch.syntax) },
    scratch.syntax,
  );
  await loadRows(scratch, table, { columns, rows });
  try {
    const result = await scratch.query(sql, options);
    return { ...result, order: await scratch.orderOf(sql, result.columns) };
  } finally {
    await scratch.tables.drop(table);
  }
}

export async function describeGlob(
  call: ResolverCall,
  connectors: Connectors,
  context: TemplateContext,
): Promise<string> {
  const { pattern, properties } = readGlob(call, context);
  return onConnector(pattern, (await storeOf(connectors, pattern, properties)).name);
}

function readGlob(call: ResolverCall, context: TemplateContext) {
  const { transform_sql: _, ...values } = call.properties;
  const place = call.place ?? { path: 'glob', line: 1 };
  const properties = renderProperties({ values, texts: call.texts, place }, { ...context, strict: true });
  const pattern = textSetting(properties, 'path');
  if (pattern === undefined) throw new SluiceError('request', 'glob needs a path', { place: call.place });
  return { properties, pattern, place };
}

function storeOf(connectors: Connectors, pattern: string, properties: Readonly<Record<string, unknown>>) {
  return storeFor(connectors, pattern, { connector: textSetting(properties, 'connector') });
}

/** A glob's limits stand beside its `path`, where a model has them under `glob`. */
function withLimits(properties: Readonly<Record<string, unknown>>): Readonly<Record<string, unknown>> {
  const limits = Object.entries(properties).filter(([key]) => limitKeys.some((limit) => limit === key));
  return limits.length > 0 ? { ...properties, glob: Object.fromEntries(limits) } : properties;
}

/** Lists directories in place of files if asked to. A directory was updated when its newest file was. */
function groupByPartition(files: readonly StoredFile[], partition = 'file'): readonly StoredFile[] {
  if (partition === 'file') return files;
  if (partition !== 'directory') {
    throw new SluiceError('request', `a glob's partition is "file" or "directory", not "${partition}"`);
  }
  const directories = new Map<string, StoredFile>();
  for (const file of files) {
    const path = posix.dirname(file.path);
    const updatedOn = Math.max(file.updatedOn, directories.get(path)?.updatedOn ?? 0);
    directories.set(path, { uri: posix.dirname(file.uri), path, updatedOn, size: 0 });
  }
  return [...directories.values()];
}

/** The paths in `[start, end)`, and of those the `last` few. */
function selectRange(
  files: readonly StoredFile[],
  properties: Readonly<Record<string, unknown>>,
): StoredFile[] {
  const [start, end, last = '0'] = ['start', 'end', 'last'].map((key) => textSetting(properties, key));
  if (!/^\d+$/.test(last)) throw new SluiceError('request', `a glob's last is a whole number, not "${last}"`);
  return files
    .filter(({ path }) => (start === undefined || path >= start) && (end === undefined || path < end))
    .sort((a, b) => (a.path < b.path ? -1 : 1))
    .slice(-Number(last));
}
