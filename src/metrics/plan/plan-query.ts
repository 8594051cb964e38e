import { SluiceError } from '../../base/errors.ts';
import { maxSubqueryDepth, type Filter, type MetricsQuery, type Subquery } from '../query.ts';
import { noPolicy, hiddenField } from '../context.ts';
import { findField, type View } from '../view/view.ts';
import { checkQueryShape, checkRequiredDimensions, checkUniqueNames, refuse } from './checks.ts';
import { type FilterScope, planCondition, typeOfField } from './condition.ts';
import { findDimension, findMeasure, type VisibleView } from './fields.ts';
import { type AutoGrain, dimensionOutputs, type GroupingOutput, measureOutput } from './outputs.ts';
import { measureMetric } from './plan.ts';
import type {
  PlannedCondition,
  Grouping,
  PlannedOperand,
  QueryPlan,
  PlannedSpine,
  PlannedColumn,
} from './plan.ts';
import { didYouMean } from '../../base/text/nearest.ts';
import { namesOf } from '../../project/names.ts';

/** How many conditions, and how many queries, stand around a query. */
interface Nesting {
  readonly conditions: number;
  readonly queries: number;
}

const outermost: Nesting = { conditions: 0, queries: 0 };

/** Finds every name in a query, and refuses what cannot be answered. It runs no SQL. */
export function planQuery(
  query: MetricsQuery,
  fields: VisibleView,
  autoGrain?: AutoGrain,
  nesting = outermost,
): QueryPlan {
  checkQueryShape(query);
  const dimensions = dimensionOutputs(fields, query.dimensions, autoGrain);
  const groupings = uniqueByKey(dimensions.map((output) => output.field));
  const measures = query.measures.map((measure) => measureOutput(fields, measure, groupings));
  const outputs = [...dimensions, ...measures].map((output) =>
    query.useDisplayNames ? output : { ...output, label: output.name },
  );
  checkUniqueNames(outputs);

  const metrics = measures.map((output) => output.field);
  const subquery = subqueryPlanner(query, fields, autoGrain, nesting);
  const rowScope: FilterScope = { subquery, operand: (name) => rowOperand(fields, dimensions, name) };
  const resultScope: FilterScope = {
    subquery,
    operand(name) {
      let field = findField(outputs, name)?.field;
      if (!field) {
        field = unselectedMeasure(fields, name);
        metrics.push(field);
      }
      return { kind: 'result', key: field.key, type: typeOfField(field) };
    },
  };
  const condition = (filter: Filter | undefined, scope: FilterScope) =>
    filter && planCondition(filter, scope, nesting.conditions);
  const having = condition(query.having, resultScope);
  checkRequiredDimensions(fields.view, metrics, groupings);

  const { sort, pivotOn } = planSortAndPivot(query, outputs, fields);
  const { spine } = query;
  return {
    groupings,
    metrics: uniqueByKey(metrics),
    outputs,
    where: condition(query.where, rowScope),
    having,
    sort,
    limit: query.limit,
    offset: query.offset,
    spine:
      spine?.kind === 'where'
        ? { kind: 'where', where: condition(spine.filter, rowScope) }
        : spine && timeSpine(groupings),
    pivotOn,
    rawRows: query.rows ?? false,
  };
}

/** Plans a filter from the caller's extra rules. Its names mean the view's dimensions, never a query's aliases. */
export function planRule(filter: Filter, view: View): PlannedCondition {
  const fields = { view, policy: noPolicy };
  const subquery = subqueryPlanner({}, fields, undefined, outermost);
  return planCondition(filter, { subquery, operand: (name) => rowOperand(fields, [], name) }, 0);
}

/** A subquery inherits both time ranges, so that it can filter by a comparison too. */
function subqueryPlanner(
  { timeRange, comparisonTimeRange }: Partial<MetricsQuery>,
  fields: VisibleView,
  autoGrain: AutoGrain | undefined,
  { queries }: Nesting,
): FilterScope['subquery'] {
  return ({ dimension, measures, where, having }: Subquery, conditions) => {
    if (queries >= maxSubqueryDepth)
      throw new SluiceError('limit', `subqueries are nested past the limit of ${maxSubqueryDepth} levels`);
    const query = { view: fields.view.name, dimensions: [dimension], measures, where, having, sort: [] };
    return planQuery({ ...query, timeRange, comparisonTimeRange }, fields, autoGrain, {
      conditions,
      queries: queries + 1,
    });
  };
}

/** As in Rill, a name that the query selects means what it selects: a bucket, or one element of a list. */
function rowOperand(
  fields: VisibleView,
  dimensions: readonly GroupingOutput[],
  name: string,
): PlannedOperand {
  return findField(dimensions, name)?.field ?? { kind: 'dimension', dimension: findDimension(fields, name) };
}

function unselectedMeasure(fields: VisibleView, name: string) {
  if (!findField(fields.view.dimensions, name)) return measureMetric(findMeasure(fields, name));
  // A dimension that the policy hides must fail as hidden, and not with the advice below.
  findDimension(fields, name);
  refuse(`"having" cannot use the dimension "${name}", which is not selected; use "where"`);
}

function timeSpine(groupings: readonly Grouping[]): PlannedSpine {
  const [grouping, ...others] = groupings.filter((each) => each.grain);
  if (grouping?.grain && others.length === 0) return { kind: 'time', grouping, grain: grouping.grain };
  refuse('a time spine needs exactly one dimension with a time_floor');
}

function uniqueByKey<Field extends { readonly key: string }>(fields: readonly Field[]): Field[] {
  return [...new Map(fields.map((field) => [field.key, field])).values()];
}

function planSortAndPivot(
  query: MetricsQuery,
  outputs: readonly PlannedColumn[],
  { view, policy }: VisibleView,
): Pick<QueryPlan, 'sort' | 'pivotOn'> {
  const dimensions = outputs.filter((output) => output.field.kind === 'grouping');
  const pivotOn = (query.pivotOn ?? []).map((name) => find(dimensions, name, 'pivot on'));
  const sortable = pivotOn.length > 0 ? dimensions.filter((each) => !pivotOn.includes(each)) : outputs;
  return {
    pivotOn,
    sort: query.sort.map(({ name, desc }) => ({ output: find(sortable, name, 'sort by'), desc })),
  };

  function find(among: readonly PlannedColumn[], name: string, purpose: string): PlannedColumn {
    const output = findField(among, name);
    if (output) return output;
    const refuse = (why: string) => new SluiceError('request', `cannot ${purpose} "${name}"${why}`);
    if (findField(outputs, name)) throw refuse('; a pivot is on dimensions, and sorts by the remaining ones');

    const field = findField([...view.dimensions, ...view.measures], name);
    if (field && policy.hiddenFields.has(field.name)) throw hiddenField(name);
    const names = namesOf(among);
    throw refuse(`, which the query does not select${field ? '' : didYouMean(name, names)}`);
  }
}
