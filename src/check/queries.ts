// Checks the metrics queries in a project's files against the views as they are declared.
import { reportOf } from '../base/differences/register.ts';
import { SluiceError, type Place, type SourceText } from '../base/errors.ts';
import { compileMetricsSql, type MetricsSqlScope, type VisibleFields } from '../metrics/metrics-sql/index.ts';
import { validateLoosely, unwrapQuery } from '../metrics/loose-input.ts';
import { querySchema } from '../metrics/query-schema.ts';
import type { Filter, MetricsQuery } from '../metrics/query.ts';
import { didYouMean } from '../base/text/nearest.ts';
import { exists, notFoundMessage, picks, findValidResource } from '../project/lookup.ts';
import type { MetricsView } from '../project/metrics-view.ts';
import { namesOf, sameName } from '../project/names.ts';
import { plainNameReports } from '../project/plain-names.ts';
import type { ResolverCall } from '../project/resource.ts';
import type { ProjectDefinition } from '../project/resources.ts';
import { callText } from '../project/texts.ts';
import { metricsSqlSyntax } from '../sql/syntax.ts';
import { standIn } from '../templates/go/mentions.ts';
import type { Inspection } from './inspection.ts';
import { lineInTemplate, placeInTemplate, renderWithStandIns } from './stand-ins.ts';
import { checkExpression, checkQueryTimes } from './time.ts';

/** Reports what is wrong with a `metrics` or `metrics_sql` call, and gives the queries that it can make. */
export async function checkQueries(
  call: ResolverCall,
  place: Place,
  inspection: Inspection,
): Promise<MetricsQuery[]> {
  if (call.resolver === 'metrics') return checkMetrics(call, place, inspection);
  const source = call.resolver === 'metrics_sql' ? callText(call, 'sql') : undefined;
  return source ? checkMetricsSql(source, inspection) : [];
}

export async function checkMetricsSql(source: SourceText, inspection: Inspection): Promise<MetricsQuery[]> {
  const queries: MetricsQuery[] = [];
  for (const sql of renderWithStandIns(source, inspection, metricsSqlSyntax)) {
    const placeOf = (offset: number) => lineInTemplate(source, sql, offset);
    const scope: MetricsSqlScope = {
      now: 0,
      differs: (id, at, subject) => inspection.differs(reportOf(id, placeOf(at), subject)),
      fieldsOf: async (name) => fieldsAskedAt(placeOf(0), name, inspection),
      async timeRange(view, expression, _dimension, at) {
        if (!expression.includes(standIn)) checkExpression(expression, { view }, placeOf(at), inspection);
        return { start: 0, end: 1 };
      },
    };
    try {
      const query = await compileMetricsSql(sql, scope);
      checkQueryTimes(query, source.placeAt(0), inspection);
      queries.push(query);
    } catch (error) {
      if (!(error instanceof SluiceError)) throw error;
      const [problem = ''] = error.message.split('\n');
      if (error.kind === 'project' || problem.includes(standIn)) continue;
      const place = placeInTemplate(source, sql, error.offset ?? 0);
      if (place) inspection.fail(place, problem);
    }
  }
  return queries;
}

function checkMetrics({ properties }: ResolverCall, place: Place, inspection: Inspection): MetricsQuery[] {
  const { fail, warn, differs } = inspection;
  const given = unwrapQuery(properties);
  if (given !== properties) differs(reportOf('query-key', place));
  const parsed = validateLoosely(querySchema, given, place, (event) => {
    if (event.type !== 'warning') return;
    const { difference, message } = event;
    if (difference) differs({ difference, message, place });
    else warn(place, `metrics: ${message}`);
  });
  if (!parsed.ok) {
    for (const { message } of parsed.errors) fail(place, `metrics: ${message}`);
    return [];
  }
  const query = parsed.value;
  try {
    const { dimensions, measures } = fieldsAskedAt(place, query.view, inspection);
    const outputs = namesOf([...query.dimensions, ...query.measures]);
    const check = (noun: string, known: readonly string[], names: readonly string[]) => {
      const unknown = names.filter((name) => !known.some((field) => sameName(field, name)));
      for (const name of unknown)
        fail(place, `metrics: "${query.view}" has no ${noun} "${name}"${didYouMean(name, known)}`);
    };
    const grouped = query.dimensions.map(({ name, floor }) => floor?.dimension ?? name);
    check('dimension', dimensions, grouped);
    const formulas = namesOf(query.measures.filter(({ compute }) => compute?.kind === 'expression'));
    for (const { name, compute } of query.measures) {
      if (!compute || 'measure' in compute)
        check('measure', [...measures, ...formulas], [compute?.measure ?? name]);
      else if ('dimension' in compute) check('dimension', dimensions, [compute.dimension]);
    }
    const named = [...namesIn(query.where), ...namesIn(query.having), ...namesOf(query.sort)];
    check('field', [...dimensions, ...measures, ...outputs], named);
    checkQueryTimes(query, place, inspection);
  } catch (error) {
    if (!(error instanceof SluiceError)) throw error;
    if (error.kind !== 'project') fail(place, `metrics: ${error.message.split('\n')[0]}`);
  }
  return [query];
}

function namesIn(filter: Filter | undefined): string[] {
  if (filter?.kind === 'name') return [filter.name];
  return filter?.kind === 'condition' ? filter.operands.flatMap(namesIn) : [];
}

function fieldsAskedAt(place: Place, name: string, { project, differs }: Inspection): VisibleFields {
  const fields = fieldsOf(name, project);
  plainNameReports(fields, name, place).forEach(differs);
  return fields;
}

/** Types need an engine, so any dimension counts as a time dimension. A broken view throws a `project` error. */
function fieldsOf(name: string, project: ProjectDefinition): VisibleFields {
  const view = findValidResource(project, 'metrics_view', name);
  if (!view) {
    const kind = exists(project, 'metrics_view', name) ? 'project' : 'not_found';
    throw new SluiceError(kind, notFoundMessage(project, 'metrics_view', name));
  }
  const { dimensions, measures } = view.parent
    ? inherited(view.parent, project)
    : { dimensions: namesOf(view.dimensions), measures: namesOf(view.measures) };
  const all = [...new Set([...(view.timeseries === undefined ? [] : [view.timeseries]), ...dimensions])];
  return { name: view.name, dimensions: all, measures, timeDimensions: all };
}

function inherited(parent: NonNullable<MetricsView['parent']>, project: ProjectDefinition) {
  const { dimensions, measures } = fieldsOf(parent.name, project);
  const time = findValidResource(project, 'metrics_view', parent.name)?.timeseries;
  return {
    dimensions: dimensions.filter((name) => name === time || picks(parent.dimensions, name) !== false),
    measures: measures.filter((name) => picks(parent.measures, name) !== false),
  };
}
