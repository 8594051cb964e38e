// Turns a request to Rill's query service into a metrics query.
import { z } from 'zod';
import {
  aggregationRequest,
  comparisonRequest,
  joined,
  type Properties,
  type timeRange,
} from './requests.ts';

/** The columns that a comparison adds for each measure: how they are computed, sorted by, named and shown. */
const comparisonColumns = [
  { compute: 'comparison_value', sortType: 'comparison_value', suffix: '__previous', label: ' (prev)' },
  { compute: 'comparison_delta', sortType: 'abs_delta', suffix: '__delta_abs', label: ' (Δ)' },
  { compute: 'comparison_ratio', sortType: 'rel_delta', suffix: '__delta_rel', label: ' (Δ%)' },
];

export interface LegacyQuery {
  readonly view: string;
  /** The same query as properties of the `metrics` resolver. */
  readonly properties: Properties;
  /** The query's own `where`, in the form of those properties. */
  readonly where: Properties | undefined;
  /** The names that it selects, filters or sorts by. */
  readonly fields: readonly string[];
  /** The headings of the columns that are not shown under their names. */
  readonly labels: ReadonlyMap<string, string>;
  /** Why it cannot run, if it cannot. A token for it is good all the same. */
  readonly refusal: string | undefined;
}

/** Makes the schema of a query's arguments. A range that is no time expression ends at `executionTime`. */
export function legacyQuerySchema(name: LegacyQueryName, executionTime?: string): z.ZodType<LegacyQuery> {
  return name === 'MetricsViewAggregation'
    ? aggregationRequest.transform((request) => fromAggregation(request, executionTime))
    : comparisonRequest.transform((request) => fromComparison(request, executionTime));
}

export const legacyQueryName = z.enum(['MetricsViewAggregation', 'MetricsViewComparison']);
type LegacyQueryName = z.output<typeof legacyQueryName>;

type AggregationRequest = z.output<typeof aggregationRequest>;

/** An aggregation's `limit` is left out, because Rill drops it. */
function fromAggregation(request: AggregationRequest, executionTime: string | undefined): LegacyQuery {
  const { metrics_view: view = '', dimensions = [], measures = [], sort = [] } = request;
  // A query with both cannot run, but a token for it must not open more than either allows.
  const filters = [request.where, request.filter?.where].filter((each) => each !== undefined);
  const where = filters.length > 1 ? joined('and', filters) : filters[0];
  const { time_start: start, time_end: end, comparison_time_range: compared } = request;
  const ended = ({ time_zone: _zone, ...range }: z.output<typeof timeRange>) =>
    executionTime && !range.expression ? { ...range, end: executionTime } : range;
  // A measure's own filter narrows the rows, and keeps the groups that the query's filter gives.
  const narrowing = measures.flatMap(({ filter }) => filter ?? []);
  const narrowed = narrowing.length > 0 ? joined('and', [...(where ? [where] : []), ...narrowing]) : where;
  const zones = [...dimensions, request.time_range, compared].map((each) => each?.time_zone);
  const named = [...dimensions, ...measures, ...sort, { name: request.time_range?.time_dimension }];
  return {
    view,
    where: where?.filter,
    fields: [...named.flatMap(({ name }) => name ?? []), ...(where?.names ?? [])],
    labels: new Map(),
    refusal: refusalOf(request),
    properties: {
      metrics_view: view,
      dimensions: dimensions.map(({ name, alias, time_grain: floor }) => ({
        name: alias || name,
        compute: floor && { time_floor: { dimension: name, grain: floor } },
      })),
      measures: measures.map(({ name, compute }) => ({ name, compute })),
      where: narrowed?.filter,
      spine: narrowing.length > 0 ? { where: { expr: where?.filter } } : undefined,
      having: request.having?.filter,
      sort,
      offset: request.offset,
      pivot_on: request.pivot_on,
      time_range: (start ?? end) ? { start, end } : ended(request.time_range ?? {}),
      comparison_time_range: compared && ended(compared),
      time_zone: zones.findLast(Boolean),
    },
  };
}

function refusalOf({ where, filter, measures = [] }: AggregationRequest): string | undefined {
  if (where && filter) return 'give "where" or "filter", not both';
  const isNarrowed = measures.some((measure) => measure.filter);
  return isNarrowed && measures.length > 1 ? 'a measure with a filter must be the only one' : undefined;
}

function fromComparison(
  request: z.output<typeof comparisonRequest>,
  executionTime: string | undefined,
): LegacyQuery {
  const { measures = [], comparison_measures: chosen = [], sort = [], where, filter } = request;
  const plain = request.comparison_time_range ? measures.filter(({ compute }) => !compute) : [];
  const added = (chosen.length > 0 ? chosen : plain.map(({ name }) => name)).flatMap((name) =>
    comparisonColumns.map(({ compute, suffix, label }) => ({
      name: name + suffix,
      label: name + label,
      compute: { [compute]: { measure: name } },
      filter: undefined,
    })),
  );
  const query = fromAggregation(
    {
      ...request,
      metrics_view: request.metrics_view_name,
      dimensions: [{ name: request.dimension?.name }],
      measures: [...measures, ...added],
      sort: sort.map(({ name = '', desc, sort_type: type }) => ({
        name: name + (comparisonColumns.find(({ sortType }) => sortType === type)?.suffix ?? ''),
        desc,
      })),
    },
    executionTime,
  );
  return {
    ...query,
    properties: { ...query.properties, limit: request.limit || undefined },
    refusal: sort.length === 0 ? 'a comparison needs a sort' : refusalOf({ where, filter }),
    labels: new Map(added.map(({ name, label }) => [name, label])),
  };
}
