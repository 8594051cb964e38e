import { appliesTo, reportOf } from '../../base/differences/register.ts';
import type { Place } from '../../base/errors.ts';
import { engineOfDriver } from '../../engines/engines.ts';
import { projectName } from '../../sql/table-references.ts';
import { analyseStrictly } from '../files/analyse-template.ts';
import type { Findings } from '../files/yaml-section.ts';
import { sqlReads, type ProjectContext, type TableRead } from '../graph/table-reads.ts';
import type { MetricsView } from '../metrics-view.ts';

/** Every table that a query on the view may read. Also reports the ways of naming one that Rill refuses. */
export function viewReads(view: MetricsView, project: ProjectContext, findings: Findings): TableRead[] {
  const { source, dimensions, measures } = view;
  const connector = source && (project.outputOf(source.name)?.connector ?? source.connector);
  const driver = project.driverOf(connector ?? project.olapConnector);
  const engine = engineOfDriver(driver);
  const expression = (text: string | undefined, place: Place) =>
    text === undefined ? [] : sqlReads({ text, placeAt: () => place }, driver, undefined, 'an expression');

  if (source?.database !== undefined && appliesTo('view-database', driver))
    findings.warnings.push(reportOf('view-database', source.place));

  const lookups = dimensions.flatMap(({ lookup, place }) => {
    if (!lookup) return [];
    if (engine && appliesTo('duckdb-lookup', driver))
      findings.warnings.push(reportOf('duckdb-lookup', place));
    const qualifiers = lookup.table.split('.');
    return [{ name: projectName({ name: qualifiers.pop() ?? '', qualifiers }), place }];
  });
  const rowFilters = (view.security ?? []).flatMap((rule) =>
    rule.type === 'row_filter'
      ? sqlReads(rule.sql, driver, analyseStrictly(rule.sql, findings), 'a row filter')
      : [],
  );
  return [
    ...(source ? [source] : []),
    ...view.rollups.map((rollup) => rollup.source),
    ...view.annotations.map((annotation) => annotation.source),
    ...lookups,
    ...rowFilters,
    ...[...dimensions, ...measures].flatMap((field) => expression(field.expression, field.place)),
    ...expression(view.watermark, view.place),
  ];
}
