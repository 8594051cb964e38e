import { join } from 'node:path';
import { isMap } from 'yaml';
import { parseYamlFile, readSourceFile, toJson, type Value } from '../../../src/base/index.ts';
import { allOf, sourcesFile, type Model, type ProjectDefinition } from '../../../src/index.ts';
import type { FileOverlay } from '../scratch-project.ts';
import { knownRowLimit } from './external-sources.ts';
import { createPrinter } from '../../golden/print.ts';
import { splicesFor } from '../../golden/yaml/edit.ts';
import { applySplices } from '../../golden/yaml/spans.ts';

/** A blank value turns a setting off. `post_exec` may change the source, for example by clearing a queue. */
const turnedOff = { post_exec: '', 'output.post_exec': '', stage: '', tests: [], 'retry.attempts': 1 };

/** A setting in the SQL wins over the YAML, and the last one over the others, so the SQL ends with these. */
const turnedOffInSql = Object.entries(turnedOff).map(([key, value]) => `\n-- @${key}: ${toJson(value)}`);

/** Overrides the model under `dev`, so that it reads no more than a sample needs. */
export async function limitedToSample(model: Model, folder: string): Promise<FileOverlay> {
  const { name, place, input, output, partitions } = model;
  const query = input.sql?.text.replace(/[\s;]+$/, '');
  const overrides = {
    ...turnedOff,
    connector: input.connector,
    'output.connector': output.connector,
    ...(query && {
      sql: `SELECT * FROM (\n${query}\n) AS sampled LIMIT ${knownRowLimit}${turnedOffInSql.join('')}\n`,
    }),
    ...(partitions?.resolver === 'sql' && { partitions: { ...partitions.properties, limit: 1 } }),
    ...(partitions?.resolver === 'glob' && { partitions: { glob: { ...partitions.properties, last: 1 } } }),
  };
  // A dbview's source has no file of its own, so it gets one in place of the file that lists it.
  if (place.path === sourcesFile) {
    return {
      [sourcesFile]: null,
      'sources/sluice-sample.yaml': underDev(`name: ${toJson(name)}`, overrides),
    };
  }
  const path = place.path.replace(/\.sql$/, '.yaml');
  const file = path === place.path ? await readSourceFile(join(folder, path), path) : undefined;
  return { [path]: underDev(file?.text ?? '', overrides) };
}

/** Sets the dotted keys under `dev`, and leaves the rest of the text as it was written. */
function underDev(text: string, overrides: Readonly<Record<string, unknown>>): string {
  const root = parseYamlFile(text, '').document.contents;
  if (!isMap(root)) return underDev('{}', overrides);
  const assignments = Object.entries(overrides).map(([key, value]) => ({
    keys: ['dev', ...key.split('.')],
    value: { inline: toJson(value as Value) },
  }));
  return applySplices(
    text,
    splicesFor({ text, newline: '\n', printer: createPrinter(undefined) }, root, assignments),
  );
}

/** A live engine is opened at its own address, read-only, only if no model is written to it. */
export function withoutModels(project: ProjectDefinition): FileOverlay {
  const paths = allOf(project, 'model').map(({ place }) => place.path);
  return Object.fromEntries(
    [...paths, ...paths.map((path) => path.replace(/\.\w+$/, '.sql'))].map((path) => [path, null]),
  );
}
