// Reports the differences from Rill that depend on the data. Most take a small query of their own to find.
import { type Result, type Row, toJson } from '../../base/values/result.ts';
import { pagesBeforeHaving } from '../compile/compile.ts';
import { totalsPlan } from '../compile/totals.ts';
import { emptyPlan, isComparison, type Metric, type Predicate } from '../plan/plan.ts';
import { reportEmptyLists, reportOtherValues } from './approximation.ts';
import { reportValues } from './values.ts';
import { movesBuckets } from './buckets.ts';
import { reportNullDefaults } from './null-defaults.ts';
import { fetchedMetrics, leaderboardSide, reportPaging } from './paging.ts';
import type { DataReview } from './report.ts';

const mostPivotColumns = 15_000;

export async function reportData(review: DataReview, result: Result): Promise<void> {
  const { plan, scope, report } = review;
  const isCut =
    Boolean(plan.offset) ||
    (plan.limit !== undefined && (result.rows.length >= plan.limit || pagesBeforeHaving(plan, scope)));
  const isLeaderboard = await takesShortCut(review, result);
  reportPaging(review, { isCut, isLeaderboard });
  if (isLeaderboard && leaderboardSide(review) === 'comparison' && movesBuckets(plan, scope))
    report('leaderboard-rows');
  if (isLeaderboard && leaderboardSide(review) === 'base' && review.dialect.rill.inlinesBooleansAsNumbers) {
    if (result.columns.some(({ type }) => type.kind === 'boolean')) report('leaderboard-booleans');
  }
  if (isLeaderboard && review.dialect.rill.refusesFetchedIntegers) {
    const at = plan.outputs.findIndex(({ field }) => field.kind === 'grouping');
    const hasValue = result.rows.some((row) => row[at] !== null);
    if (result.columns[at]?.type.kind === 'integer' && hasValue) report('druid-leaderboard');
  }
  if (isCut) await reportTies(review);

  const times = result.columns.filter(({ type }) => type.kind === 'time');
  for (const { name } of times) report('time-of-day', `the column "${name}"`);
  await reportPivot(review, result);
  await reportTotals(review);
  await reportNullDefaults(review);
  await reportValues(review);
  await reportOtherValues(review);
  await reportEmptyLists(review);
  if (review.dialect.rill.losesConstantOfSpine) await reportConstantSpine(review);
  if (review.dialect.rill.cutsBoundsToSeconds) await reportBoundFractions(review);
}

/** Asks again with the bounds that Rill would send, if they are others. */
async function reportBoundFractions({ plan, scope, ask, report }: DataReview): Promise<void> {
  const { range, comparisonRange } = scope;
  const bounds = [range, comparisonRange].flatMap((each) => [each?.start ?? 0, each?.end ?? 0]);
  if (bounds.every((bound) => bound % 1000 === 0)) return;
  const cut = (bound: number | undefined) => bound && Math.floor(bound / 1000) * 1000;
  const inSeconds = (each: typeof range) => each && { ...each, start: cut(each.start), end: cut(each.end) };
  const rowsIn = async (within: typeof scope) =>
    (await ask(plan, within)).rows
      .map((row) => toJson(row))
      .sort()
      .join();
  const rills = { ...scope, range: inSeconds(range), comparisonRange: inSeconds(comparisonRange) };
  if ((await rowsIn(scope)) !== (await rowsIn(rills))) report('bound-fraction');
}

/** Rill drops the short cut if the page is empty, or has a column that it cannot write back into SQL. */
async function takesShortCut(review: DataReview, result: Result): Promise<boolean> {
  const { plan, scope, ask } = review;
  if (!leaderboardSide(review)) return false;
  const fetched = new Set([...plan.groupings, ...fetchedMetrics(plan)].map(({ key }) => key));
  const types = result.columns.filter((_, index) => fetched.has(plan.outputs[index]?.field.key ?? ''));
  const simple = ['string', 'boolean', 'float', 'date', 'time', 'timestamp'];
  if (!types.every(({ type }) => (type.kind === 'integer' ? type.bits <= 64 : simple.includes(type.kind))))
    return false;
  const isPage = scope.approximateComparisons && !plan.having;
  const page = isPage
    ? result
    : await ask({ ...plan, having: undefined }, { ...scope, approximateComparisons: true });
  return page.rows.length > 0;
}

/** Reads one more row at each end of the page, to see whether the sort decides which rows are on it. */
async function reportTies({ plan, scope, ask, report }: DataReview): Promise<void> {
  const { sort, groupings, pivotOn, limit, offset = 0 } = plan;
  const settled = new Set([...sort.map(({ output }) => output), ...pivotOn].map(({ field }) => field.key));
  if (limit === 0 || groupings.every(({ key }) => settled.has(key))) return;

  const before = Math.min(offset, 1);
  const { columns, rows } = await ask({
    ...plan,
    having: pagesBeforeHaving(plan, scope) ? undefined : plan.having,
    offset: offset - before,
    limit: before + (limit ?? 0) + 1,
  });
  const keys = sort.map(({ output }) => columns.findIndex(({ name }) => name === output.label));
  const keyOf = (row: Row) => toJson(keys.map((index) => row[index] ?? null));
  const isTiedAt = (index: number) => {
    const [previous, next] = [rows[index - 1], rows[index]];
    return previous !== undefined && next !== undefined && keyOf(previous) === keyOf(next);
  };
  if (isTiedAt(before) || isTiedAt(before + (limit ?? 0))) report('tied-page');
}

/** Looks for a row that the spine fills in, while it holds one of the dimensions to a single value. */
async function reportConstantSpine({ plan, ask, report }: DataReview): Promise<void> {
  const { spine, groupings } = plan;
  if (!spine || (spine.kind === 'where' && !spine.where)) return;
  const held = spine.kind === 'time' ? [spine.grouping] : groupings;
  const count: Metric = { kind: 'count', key: '__count' };
  const outputs = [count, ...held].map((field) => ({ name: field.key, label: field.key, field }));
  const { rows } = await ask({
    ...emptyPlan,
    groupings,
    spine,
    where: plan.where,
    metrics: [count],
    outputs,
  });
  const isConstant = held.some((_, at) => new Set(rows.map((row) => toJson(row[at + 1] ?? null))).size === 1);
  // A row that only the comparison has is filled in too.
  const mayGainRows = groupings.length > 1 && plan.metrics.some(isComparison);
  if (isConstant && (mayGainRows || rows.some(([found]) => found === null))) report('druid-spine');
}

async function reportPivot({ plan, dialect, ask, report }: DataReview, result: Result): Promise<void> {
  if (plan.pivotOn.length === 0) return;
  const unpivoted = { ...plan, pivotOn: [], sort: [], limit: undefined, offset: undefined };
  // Rill counts the combinations that occur, NULLs included, so Sluice's own width only says when to count them.
  if (result.columns.length > mostPivotColumns / 2) {
    const { rows } = await ask({ ...unpivoted, outputs: plan.pivotOn });
    const measures = plan.outputs.filter(({ field }) => field.kind !== 'grouping').length || 1;
    if (new Set(rows.map((row) => toJson(row))).size * measures > mostPivotColumns) report('wide-pivot');
  }
  if (dialect.rill.pivotsNullAsZero) {
    const { rows } = await ask(unpivoted);
    if (rows.length === 0 && dialect.rill.refusesEmptyPivot) return report('empty-pivot');
    if (rows.some((row) => row.includes(null))) return report('pivot-zeros');
  }
  if (result.columns.length === 0) report('empty-pivot');
}

async function reportTotals({ plan, ask, report }: DataReview): Promise<void> {
  const totals = totalsPlan(plan);
  if (totals.metrics.length === 0) return;
  const [row = []] = (await ask(totals)).rows;
  for (const total of row.map((value) => Number(toJson(value ?? 0)))) {
    if (Math.abs(Number(total.toFixed(6)) - total) > Math.abs(total) * 1e-13) report('total-rounding');
  }
  if (!row.includes(null)) return;

  // NaN shows as null too, but Rill can read it.
  const conditions = totals.metrics.map(({ key }): Predicate => ({
    kind: 'compare',
    op: 'eq',
    subject: { kind: 'result', key, type: undefined },
    other: { kind: 'value', value: null },
  }));
  const nulls = await ask({ ...totals, having: { kind: 'or', conditions } });
  if (nulls.rows.length > 0) report('null-total');
}
