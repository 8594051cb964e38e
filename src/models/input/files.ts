import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { textSetting, type LocalCopies } from '../../connectors/driver.ts';
import type { DataFiles } from '../../connectors/data-files.ts';
import { isRemote, maskedUri, noMatchError } from '../../connectors/stores/schemes.ts';
import type { Engine } from '../../engines/engine.ts';
import { renderProperties } from '../../drivers/settings.ts';
import { storeFor } from '../../connectors/stores/choice.ts';
import { UrlCopies } from '../../drivers/url-copies.ts';
import { SluiceError } from '../../base/errors.ts';
import { isRecord } from '../../base/values/result.ts';
import { templateContext, type BuildContext, type RunTemplateData } from '../build-context.ts';
import { driverOf } from '../../project/lookup.ts';
import { isWrittenAsSql } from '../../project/models/file-reads.ts';
import { withPlace } from '../failure.ts';

type Properties = Readonly<Record<string, unknown>>;

/** The query that reads the files which the model's `path` or `uri` names. */
export async function fetchFiles(
  build: BuildContext,
  reader: Engine,
  data: RunTemplateData,
): Promise<{ sql: string; release: () => Promise<void> }> {
  const properties = inputProperties(build, data);
  const copies = await copyFiles(build, properties);
  const release = (): Promise<void> => copies.release();
  try {
    const sql = reader.selectFromFiles?.({
      paths: copies.paths,
      uris: copies.uris,
      format: textSetting(properties, 'format'),
      ...readerOptions(properties),
    });
    if (sql === undefined)
      throw new SluiceError('project', `the connector "${reader.name}" cannot read files`);
    return { sql, release };
  } catch (error) {
    await release();
    throw error;
  }
}

/** A hash of the files' content, for a model that asks to be rebuilt when they change. */
export async function watchedFilesHash(build: BuildContext): Promise<string | undefined> {
  const { input, partitions } = build.model;
  if (textSetting(input.properties, 'invalidate_on_change') !== 'true' || partitions) return undefined;
  return build.replacedReads.length > 0 ? undefined : filesHash(build);
}

/** A hash of the content of a model's local files, which it follows unless it sets `invalidate_on_change`. */
export async function localFilesHash(build: BuildContext): Promise<string | undefined> {
  const { input, partitions } = build.model;
  const isFollowed =
    input.properties.invalidate_on_change === undefined && !partitions && build.replacedReads.length === 0;
  if (!isFollowed || driverOf(build.definition, input.connector) !== 'local_file') return undefined;
  // If the files are gone, the build says so.
  return filesHash(build).catch(() => undefined);
}

async function filesHash(build: BuildContext): Promise<string> {
  const copies = await copyFiles(build, inputProperties(build, { state: { incremental: false } }));
  try {
    const hash = createHash('sha256');
    for (const path of copies.paths) await pipeline(createReadStream(path), hash, { end: false });
    return hash.digest('hex');
  } finally {
    await copies.release();
  }
}

export function inputProperties(build: BuildContext, data: RunTemplateData): Properties {
  const { input, place } = build.model;
  return renderProperties(
    { values: input.properties, texts: input.texts, place },
    templateContext(build, input.connector, data),
  );
}

export function urlCopies(build: BuildContext, data: RunTemplateData): UrlCopies {
  const { connectors, model, signal } = build;
  const { connector, createSecretsFromConnectors: among } = model.input;
  const choice =
    connectors.kindOf(connector) === 'store' ? { among, preferred: connector } : { among, reader: connector };
  return new UrlCopies(connectors, choice, () => ({ properties: inputProperties(build, data), signal }));
}

async function copyFiles(
  { model, connectors, signal }: BuildContext,
  properties: Properties,
): Promise<LocalCopies & Pick<DataFiles, 'uris'>> {
  const key = ['path', 'uri', 'url'].find((each) => textSetting(properties, each) !== undefined) ?? '';
  const pattern = textSetting(properties, key);
  if (pattern === undefined) throw new SluiceError('project', 'it needs `sql`, or the `path` of its files');
  const { connector, createSecretsFromConnectors: among, texts } = model.input;
  return withPlace(texts[key]?.placeAt(0), async () => {
    const choice = connectors.kindOf(connector) === 'store' ? { connector } : { among, reader: connector };
    const { name, store } = await storeFor(connectors, pattern, choice);
    const files = await store.list(pattern, { properties, signal, namesOnly: true });
    if (files.length === 0) throw noMatchError(pattern, name);
    files.sort((a, b) => (a.path < b.path ? -1 : 1));
    const uris = isRemote(pattern) ? files.map(({ uri }) => maskedUri(uri, connectors.redaction)) : undefined;
    return { ...(await store.fetch(files, { properties, signal })), uris };
  });
}

/** `duckdb` holds the reader's own arguments. The other keys are older spellings of some. */
function readerOptions({
  duckdb,
  csv,
  hive_partitioning,
  ingest,
  allow_schema_relaxation,
}: Properties): Pick<DataFiles, 'options' | 'sqlOptions'> {
  const options = {
    delim: isRecord(csv) ? csv.delimiter : undefined,
    hive_partitioning,
    union_by_name: allow_schema_relaxation ?? (isRecord(ingest) ? ingest.allow_schema_relaxation : undefined),
    ...(isRecord(duckdb) && duckdb),
  };
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  // Rill pastes these into SQL, so projects write a text with its quotes, and a struct as text.
  const written = given.filter((entry): entry is [string, string] => isWrittenAsSql(entry[1]));
  return { options: Object.fromEntries(given), sqlOptions: Object.fromEntries(written) };
}
