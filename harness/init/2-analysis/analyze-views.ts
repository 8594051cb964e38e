import { defaultEngine, driverOfView, engineOfDriver, engines, lineageOf } from '../../../src/index.ts';
import type { MetricsView } from '../../../src/index.ts';
import { standInsFor, type SqlTracer } from './sql/tracer.ts';
import { findOrAssume, namedColumns, type TracedRelation } from './sql/traced-relation.ts';
import { takeBranches, tracerFor, withoutStandIns, type AnalysisPass } from './column-analysis.ts';
import { compare, elementOf, asCondition, unknown, usedAs, type TracedValue } from './sql/traced-value.ts';

/** Notes the columns that a view reads, and returns its dimensions for the Metrics SQL that filters by them. */
export async function analyzeView(view: MetricsView, pass: AnalysisPass): Promise<TracedRelation> {
  const { project, analysis, guessing } = pass;
  const lineage = lineageOf(project, view);
  const root = lineage.at(-1) ?? view;
  const language = engineOfDriver(driverOfView(project, view)) ?? engines[defaultEngine];
  const tableOf = (name = '') => pass.relations.get(name.toLowerCase()) ?? namedColumns([]);
  const [tracer, table] = [tracerFor(pass, language), tableOf(root.source?.name)];
  for (const driving of table.drivingTables) driving.isDriving = true;

  const dimensions = await dimensionsOf(root, table, tracer, pass);
  // A dimension that looks a key up must find it.
  analysis.filters.push(...withoutStandIns(tracer.filters));
  for (const { timeseries } of lineage) {
    if (timeseries === undefined) continue;
    const time =
      namedColumns(dimensions).find(timeseries) ?? findOrAssume(table, timeseries, guessing) ?? unknown;
    dimensions.push([timeseries, usedAs(time, 'time')]);
  }
  takeBranches(tracer, pass);
  const aggregates = root.measures
    .filter(({ requires }) => requires.length === 0)
    .map(({ expression }) => expression);
  for (const sql of aggregates) {
    const { fields, isConverted } = await tracer.expression(sql, table, root.source?.name);
    if (!isConverted) for (const field of fields) field.isMeasureValue = true;
  }
  await tracer.expression(view.watermark, table, root.source?.name);
  takeBranches(tracer, pass, true);
  for (const { source } of view.annotations) {
    usedAs(findOrAssume(tableOf(source.name), 'time', guessing) ?? unknown, 'timestamp');
    usedAs(findOrAssume(tableOf(source.name), 'description', guessing) ?? unknown, 'string');
  }

  const rowFilters = lineage
    .flatMap(({ security }) => security ?? [])
    .flatMap((rule) => ('sql' in rule ? rule.sql : []));
  const conditionsFor = async (user: Readonly<Record<string, unknown>>) => {
    const own = tracerFor(pass, language);
    for (const source of rowFilters) {
      const value = await own.expression(own.render(source, { user }), table, root.source?.name);
      own.filters.push([...(asCondition(value).whenTrue ?? [])]);
    }
    return own.filters.flat();
  };
  for (const user of pass.users)
    analysis.filtersByUser.get(user)?.push(...withoutStandIns([await conditionsFor(user.attributes)]));
  const standIns = standInsFor(rowFilters, 'user');
  for (const [name, test] of standIns.bindings(await conditionsFor({ ...standIns.values, admin: false })))
    analysis.attributes.set(name, test);
  return namedColumns(dimensions);
}

async function dimensionsOf(
  view: MetricsView,
  table: TracedRelation,
  tracer: SqlTracer,
  pass: AnalysisPass,
): Promise<[string, TracedValue][]> {
  const dimensions: [string, TracedValue][] = [];
  for (const { name, expression, lookup, unnest, type, uri, ...dimension } of view.dimensions) {
    let value =
      expression === undefined
        ? (findOrAssume(table, dimension.column ?? name, pass.guessing) ?? unknown)
        : await tracer.expression(expression, table, view.source?.name);
    await tracer.expression(uri, table);
    if (unnest) value = elementOf(value);
    const dictionary = lookup && pass.relations.get(lookup.table.replace(/^.*\./, '').toLowerCase());
    if (dictionary) {
      const [key = unknown, found = unknown] = [lookup.keyColumn, lookup.valueColumn].map((each) =>
        findOrAssume(dictionary, each, true),
      );
      for (const field of key.fields) {
        field.table.key = field;
        field.isUnique = true;
      }
      pass.analysis.filters.push(...withoutStandIns([compare(value, 'in', key).whenTrue ?? []]));
      value = found;
    }
    dimensions.push([name, usedAs(value, type === 'time' ? 'time' : undefined)]);
  }
  return dimensions;
}
