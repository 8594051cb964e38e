import { reportOf } from '../base/differences/register.ts';
import type { SourceText } from '../base/errors.ts';
import { didYouMean } from '../base/text/nearest.ts';
import { defaultEngine } from '../engines/engines.ts';
import { allOf, exists, usesManagedDatabase } from '../project/lookup.ts';
import { sameName } from '../project/names.ts';
import { sqlReads } from '../project/graph/table-reads.ts';
import type { Resource } from '../project/resources.ts';
import { analyseLeniently } from '../project/files/analyse-template.ts';
import { callsOf, callText, templatesOf } from '../project/texts.ts';
import type { Inspection } from './inspection.ts';

/** Matches the name of a file, of a table in another schema, or of DuckDB's own catalog. */
const notAModel = /[./]|^(duckdb|sqlite|pragma|pg)_/i;

/** In the database that Rill manages, a table is there only if the project makes it. */
export function checkTablesInSql(resource: Resource, { project, warn, differs }: Inspection): void {
  if (!usesManagedDatabase(project)) return;
  const tables = allOf(project, 'model').map(({ output }) => output.table);
  const isMade = (name: string) =>
    exists(project, 'model', name) ||
    tables.some((table) => sameName(table, name)) ||
    project.resources
      .flatMap(templatesOf)
      .some(({ text }) => /\bcreate\b/i.test(text) && text.toLowerCase().includes(name.toLowerCase()));

  for (const source of managedSql(resource)) {
    const analysis = analyseLeniently(source);
    // A `ref` to nothing is an error of its own.
    for (const { name, place } of sqlReads(source, defaultEngine, { ...analysis, refs: [] })) {
      const isWritten = source.text.includes(name) && !analysis.refs.some((ref) => ref.name === name);
      const isComputed = source.text.includes(`${name}{{`) || source.text.includes(`}}${name}`);
      if (!isWritten || isComputed || notAModel.test(name) || isMade(name)) continue;
      const isView = exists(project, 'metrics_view', name);
      const hint = isView
        ? '; it is a metrics view, which only "metrics_sql" can read'
        : didYouMean(name, tables);
      const problem = `no model makes the table "${name}"${hint}`;
      const isCacheKey = resource.kind === 'metrics_view' && source === resource.cache.triedAtBuild;
      if (isCacheKey) differs(reportOf('cache-key-fails', place, problem));
      else warn(place, problem);
    }
  }
}

function managedSql(resource: Resource): SourceText[] {
  const isManaged = (connector: string = defaultEngine) => connector === defaultEngine;
  if (resource.kind === 'metrics_view') {
    const rules = isManaged(resource.source?.connector) ? (resource.security ?? []) : [];
    const keySql = isManaged(resource.source?.connector) ? resource.cache.triedAtBuild : undefined;
    return [...rules.flatMap((rule) => ('sql' in rule ? rule.sql : [])), ...(keySql ? [keySql] : [])];
  }
  const own =
    resource.kind === 'model' && isManaged(resource.input.connector) && !resource.input.preExec
      ? resource.input.sql
      : undefined;
  const calls = callsOf(resource).filter(
    (call) => call.resolver === 'sql' && isManaged(callText(call, 'connector')?.text),
  );
  return [own, ...calls.map((call) => callText(call, 'sql'))].filter((source) => source !== undefined);
}
