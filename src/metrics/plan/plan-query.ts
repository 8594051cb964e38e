import { SluiceError } from '../../base/errors.ts';
import { maxSubqueryDepth, type Filter, type MetricsQuery, type Subquery } from '../query.ts';
import { noPolicy } from '../policy.ts';
import { findField } from '../view/view.ts';
import { planSortAndPivot } from './sort-and-pivot.ts';
import { checkQueryShape, checkRequiredDimensions, checkUniqueNames, refuse } from './checks.ts';
import { type FilterScope, planCondition } from './condition.ts';
import { findDimension, findMeasure, findNamed, type Planner } from './fields.ts';
import { dimensionOutputs, type GroupingOutput, measureOutputs } from './outputs.ts';
import {
  type PlannedCondition,
  type Grouping,
  measureMetric,
  type PlannedColumn,
  type PlannedOperand,
  type QueryPlan,
  type PlannedSpine,
} from './plan.ts';
import { typeOfField } from './field-types.ts';

/** How many conditions, and how many queries, stand around a query. */
interface Nesting {
  readonly conditions: number;
  readonly queries: number;
}

const outermost: Nesting = { conditions: 0, queries: 0 };

/** Finds every name in a query, and refuses what cannot be answered. It runs no SQL. */
export function planQuery(query: MetricsQuery, planner: Planner, nesting = outermost): QueryPlan {
  checkQueryShape(query);
  const dimensions = dimensionOutputs(planner, query.dimensions);
  const groupings = uniqueByKey(dimensions.map((output) => output.field));
  const measures = measureOutputs(planner, query.measures, dimensions);
  // A pivoted dimension is no column of the answer, so its display name must not clash with one that is.
  const showsDisplayName = ({ name }: PlannedColumn) =>
    query.useDisplayNames && !query.pivotOn?.includes(name);
  const selected = [...dimensions, ...measures].map((output) =>
    showsDisplayName(output) ? output : { ...output, label: output.name },
  );
  if (planner.dialect.aliasesShadowColumns) checkUniqueNames(selected);

  const metrics = measures.map((output) => output.field);
  const subquery = subqueryPlanner(query, planner, nesting);
  const rowScope: FilterScope = {
    planner,
    subquery,
    operand: (name) => rowOperand(planner, dimensions, name),
  };
  const resultScope: FilterScope = {
    planner,
    subquery,
    operand(name) {
      let field = findNamed(planner, selected, name)?.field;
      if (!field) {
        field = unselectedMeasure(planner, name);
        metrics.push(field);
      }
      return { kind: 'result', key: field.key, type: typeOfField(field) };
    },
  };
  const condition = (filter: Filter | undefined, scope: FilterScope) =>
    filter && planCondition(filter, scope, nesting.conditions);
  const having = condition(query.having, resultScope);
  checkRequiredDimensions(planner.view, metrics, groupings);

  const { sort, pivotOn } = planSortAndPivot(query, selected, planner);
  const { spine } = query;
  return {
    groupings,
    metrics: uniqueByKey(metrics),
    outputs: lastOfEachLabel(selected),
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
export function planRule(filter: Filter, given: Omit<Planner, 'policy'>): PlannedCondition {
  const planner = { ...given, policy: noPolicy, isRule: true };
  const subquery = subqueryPlanner({}, planner, outermost);
  return planCondition(filter, { planner, subquery, operand: (name) => rowOperand(planner, [], name) }, 0);
}

/** A subquery inherits both time ranges, so that it can filter by a comparison too. */
function subqueryPlanner(
  { timeRange, comparisonTimeRange }: Partial<MetricsQuery>,
  planner: Planner,
  { queries }: Nesting,
): FilterScope['subquery'] {
  return ({ dimension, measures, where, having }: Subquery, conditions) => {
    if (queries >= maxSubqueryDepth)
      throw new SluiceError('limit', `subqueries are nested past the limit of ${maxSubqueryDepth} levels`);
    const query = { view: planner.view.name, dimensions: [dimension], measures, where, having, sort: [] };
    return planQuery({ ...query, timeRange, comparisonTimeRange }, planner, {
      conditions,
      queries: queries + 1,
    });
  };
}

/** As in Rill, a name that the query selects means what it selects: a bucket, or one element of a list. */
function rowOperand(planner: Planner, dimensions: readonly GroupingOutput[], name: string): PlannedOperand {
  const selected = findNamed(planner, dimensions, name);
  if (!selected) return { kind: 'dimension', dimension: findDimension(planner, name) };
  return { ...selected.field, alias: selected.name };
}

function unselectedMeasure(planner: Planner, name: string) {
  if (findField(planner.view.dimensions, name)) {
    // A dimension that the policy hides must fail as hidden, and not with the advice below.
    findDimension(planner, name);
    refuse(`"having" cannot use the dimension "${name}", which is not selected; use "where"`);
  }
  const measure = findMeasure(planner, name);
  planner.report?.('having-unselected', `the measure "${name}"`);
  return measureMetric(measure);
}

function timeSpine(groupings: readonly Grouping[]): PlannedSpine {
  const [grouping, ...others] = groupings.filter((each) => each.grain);
  if (grouping?.grain && others.length === 0) return { kind: 'time', grouping, grain: grouping.grain };
  refuse('a time spine needs exactly one dimension with a time_floor');
}

/** Rill gives a row as a mapping, so of two columns with one name only the last shows. */
function lastOfEachLabel(columns: readonly PlannedColumn[]): PlannedColumn[] {
  return [...new Map(columns.map((column) => [column.label, column])).values()];
}

function uniqueByKey<Field extends { readonly key: string }>(fields: readonly Field[]): Field[] {
  return [...new Map(fields.map((field) => [field.key, field])).values()];
}
