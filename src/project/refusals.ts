// Reports what Rill would refuse, where that takes the other resources or DuckDB to tell.
import { reportOf } from '../base/differences/register.ts';
import { didYouMean } from '../base/text/nearest.ts';
import { engineOfDriver } from '../engines/engines.ts';
import { reportDriverSettings } from './connectors/driver-settings.ts';
import { reportModelConnectors } from './connectors/model-connectors.ts';
import type { Declaration } from './files/declaration.ts';
import type { PendingResource } from './files/pending-resource.ts';
import { kindsWithPolicy } from './files/policy-keys.ts';
import type { ResourceRef } from './files/refs.ts';
import type { Model } from './model.ts';
import { sameName } from './names.ts';
import { tryPolicy } from './policy-trial.ts';
import type { ProjectSettings } from './settings/project-settings.ts';

export async function reportRefusals(
  items: readonly PendingResource[],
  settings: ProjectSettings,
): Promise<void> {
  const declared = items.flatMap(({ draft }) => (draft?.resource.kind === 'connector' ? draft.resource : []));
  const connectors = [...declared, ...settings.connectors];
  for (const { declaration, draft, findings } of items) {
    if (!('section' in declaration) || !draft || findings.errors.length > 0) continue;
    const { kind, section, refs } = declaration;
    // Rill looks for what a report names only when it runs the report.
    for (const ref of kind === 'report' ? [] : refs) {
      const problem = missing(ref, items);
      if (problem) findings.warnings.push(reportOf('missing-ref', ref.place, problem));
    }
    if (kindsWithPolicy.includes(kind)) await tryPolicy(section);
    if (draft.resource.kind === 'connector') reportDriverSettings(draft.resource, section);
    if (draft.resource.kind !== 'model') continue;
    const driver = reportModelConnectors(draft.resource, section, { ...settings, connectors });
    if (engineOfDriver(driver)?.capabilities.rillInfersRefs)
      await reportUnparsedSql(draft.resource, declaration);
  }
}

function missing({ kind, name }: ResourceRef, items: readonly PendingResource[]): string | undefined {
  if (!kind) return undefined;
  // A source is a model, and a view makes an explore of its own name.
  const kinds = [kind, ...(kind === 'model' ? ['source'] : kind === 'explore' ? ['metrics_view'] : [])];
  const names = items.flatMap(({ declaration }) =>
    kinds.includes(declaration.kind ?? kind) ? declaration.name : [],
  );
  if (names.some((each) => sameName(each, name))) return undefined;
  return `there is no ${kind.replace('_', ' ')} "${name}"${didYouMean(name, names)}`;
}

/** Rill looks for tables in SQL that has no template. DuckDB cannot show it a pivot whose columns are not listed. */
async function reportUnparsedSql(
  { input: { sql } }: Model,
  { analysis, section }: Declaration,
): Promise<void> {
  if (!sql || analysis?.usesTemplating || !/\bpivot(_wider)?\b/i.test(sql.text)) return;
  const parser = await (await import('../engines/duckdb/parser.ts')).openSqlParser();
  const { trees, fault } = await parser.parse(sql.text).finally(() => parser.close());
  if (!trees && !fault) section.differs('unlisted-pivot', ['sql']);
}
