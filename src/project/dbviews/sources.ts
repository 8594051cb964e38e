import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { formatPlace } from '../../base/errors.ts';
import { findByName } from '../names.ts';
import { YamlSection } from '../files/yaml-section.ts';
import { checkColumns, readConnectionName, type DbviewReadContext } from './read-context.ts';
import type { DbviewSource } from './dbview.ts';
import { loadRenderedYaml } from './load-jinja.ts';
import { tryReading, pendingResource, type PendingResource } from '../files/pending-resource.ts';
import { sourcesFile } from './paths.ts';
import { loadingModel } from './source-model.ts';

/** Reads `models/sources.yml`. `parts` has the file itself, and a model for each source that is loaded. */
export async function readDbviewSources(
  context: DbviewReadContext,
): Promise<{ sources: DbviewSource[]; parts: PendingResource[] }> {
  const sources: DbviewSource[] = [];
  if (!existsSync(join(context.folder, sourcesFile))) return { sources, parts: [] };
  const whole = pendingResource(undefined, sourcesFile);
  const parts = [whole];
  const file = await tryReading(whole, () =>
    loadRenderedYaml(context.folder, sourcesFile, context.variables),
  );
  if (!file) return { sources, parts };

  const section = new YamlSection(file, whole.findings);
  for (const [item] of section.items('sources')) {
    const errors = whole.findings.errors.length;
    const name = item.text('name') ?? '';
    const entry = {
      name,
      connection: readConnectionName(item, context),
      table: item.text('table') ?? name,
      isLoaded: item.flag('load_to_vdl') ?? false,
      place: item.place(),
    };
    const primaryKey = item.names('primary_key') ?? [];
    const hints = item.mapping('update_hints');
    const increasingColumn = hints?.text('increasing_column');
    const isStrict = hints?.flag('strictly_increasing') ?? true;
    if (!isStrict && primaryKey.length === 0) {
      hints?.fail(
        'without "primary_key", rows that share the latest value would load twice',
        'strictly_increasing',
      );
    }
    hints?.close();
    checkColumns(item);
    if (!item.has('name')) item.lacks('a source needs "name"');
    item.close(['description']);

    const first = findByName(sources, name);
    if (first) item.fail(`the source "${name}" is already defined at ${formatPlace(first.place)}`, 'name');
    const source: DbviewSource = { ...entry, error: whole.findings.errors[errors] };
    // If two sources share a name, the one with the error is kept, so that no view reads the wrong one.
    if (first) sources[sources.indexOf(first)] = source;
    else sources.push(source);
    if (source.isLoaded && !source.error) {
      parts.push(loadingModel(source, { primaryKey, increasingColumn }, context));
    }
  }
  section.close();
  return { sources, parts };
}
