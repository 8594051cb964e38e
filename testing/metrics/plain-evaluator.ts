// Answers queries on the view of `project.ts` with loops over arrays. It shares no code with the compiler.
import { iso } from './arbitraries.ts';
import { passes } from './plain-filter.ts';
import { bucketOf, bucketsFrom } from './plain-time.ts';

const known = (values) => values.filter((value) => value !== null);
const sum = (values) => (known(values).length > 0 ? known(values).reduce((a, b) => a + b) : null);
const divide = (a, b) => (a === null || b === null ? null : a / b);
const shown = (value) => (typeof value === 'number' && !Number.isFinite(value) ? null : value);
const treated = (name, value) => value ?? (name === 'filled' ? 0 : null);

export function evaluate(query, table, calendar, engine) {
  const world = {
    query,
    engine,
    calendar,
    table: table.map((row) => ({
      ...row,
      loud: row.country?.toUpperCase() ?? null,
      list: JSON.stringify(row.tags),
    })),
    subqueries: new Map(),
  };
  const names = query.dimensions.map(({ name }) => name);
  let rows = period(world, query.time_range, true);
  if (query.comparison_time_range)
    rows = compare(world, rows, period(world, query.comparison_time_range, false));

  const order = [...(query.sort ?? []), ...names.map((name) => ({ name }))];
  rows.sort((a, b) => order.map(({ name, desc }) => rank(a[name], b[name], desc, engine)).find(Boolean) ?? 0);
  const cut = (all) => all.slice(query.offset ?? 0).slice(0, query.limit);
  const kept = (all) => all.filter((row) => passes(query.having, row));
  const page = query.comparison_time_range && keptSide(query) ? kept(cut(rows)) : cut(kept(rows));
  const isTime = (name) => name === 'bucket' || name === 'comparison_time';
  return page.map((row) =>
    [...query.dimensions, ...query.measures].map(({ name }) =>
      isTime(name) && row[name] !== null ? iso(row[name]) : shown(row[name]),
    ),
  );
}

/** NaN is the greatest number in DuckDB. In ClickHouse it comes just before NULL, in both directions. */
function rank(a, b, desc, engine) {
  if (a === b || Object.is(a, b)) return 0;
  if (a === null || b === null) return a === null ? 1 : -1;
  if (Number.isNaN(a) || Number.isNaN(b))
    return Number.isNaN(a) === (engine === 'clickhouse' || !desc) ? 1 : -1;
  return a < b === !desc ? -1 : 1;
}

/** A comparison with one sort field keeps only the rows of the side that has that field. */
function keptSide({ sort }) {
  if (sort.length !== 1) return undefined;
  if (sort[0].name === 'comparison_value') return 'earlier';
  return sort[0].name.startsWith('comparison_') ? undefined : 'base';
}

const keyOf = (row, names) => JSON.stringify(names.map((name) => row[name]));
const grainOf = (query) => query.dimensions.find(({ name }) => name === 'bucket')?.compute.time_floor.grain;
const computeOf = (query, kind) => query.measures.find(({ name }) => name === kind)?.compute[kind];

function groupsOf(rows, names) {
  const groups = new Map(names.length === 0 ? [[keyOf({}, []), []]] : []);
  for (const row of rows) groups.set(keyOf(row, names), [...(groups.get(keyOf(row, names)) ?? []), row]);
  return groups;
}

function scan(world, range, where, names) {
  const { query, table, calendar, engine, subqueries } = world;
  const runSubquery = (subquery) => {
    const inner = { ...subquery, dimensions: [subquery.dimension], time_range: query.time_range };
    if (!subqueries.has(subquery))
      subqueries.set(
        subquery,
        evaluate(inner, table, calendar, engine).map(([value]) => value),
      );
    return subqueries.get(subquery);
  };
  const grain = grainOf(query);
  return table
    .filter(
      ({ time }) =>
        !range || (time !== null && Date.parse(range.start) <= time && time < Date.parse(range.end)),
    )
    .flatMap((row) => (names.includes('tags') ? row.tags.map((tags) => ({ ...row, tags })) : [row]))
    .filter((row) => passes(where, row, { engine, run: runSubquery }))
    .map((row) => ({
      ...row,
      bucket: grain && row.time !== null ? bucketOf(row.time, grain, query.time_zone, calendar) : null,
    }));
}

/** `rows` is undefined for a group that only the spine has. */
function measuresOf(rows, distinctOf) {
  const values = (name) => (rows ?? []).flatMap((row) => row[name]);
  const total = sum(values('amount'));
  const events = rows?.length || null;
  return {
    total,
    events,
    top: total === null ? null : Math.max(...known(values('amount'))),
    filled: total ?? 0,
    mean: divide(total, events),
    count: rows?.length ?? null,
    expression: total === null ? null : Math.abs(total - 2 * events),
    countries: rows ? new Set(known(values('country'))).size : null,
    count_distinct: rows ? new Set(known(values(distinctOf === 'tags' ? 'list' : 'country'))).size : null,
  };
}

function period(world, range, isBase) {
  const { query } = world;
  const names = query.dimensions.map(({ name }) => name);
  const others = names.filter((name) => name !== 'bucket');
  const found = scan(world, range, query.where, names);
  const groups = groupsOf(found, names);

  let keys = [...groups.keys()];
  if (query.spine?.where)
    keys = [...groupsOf(scan(world, range, query.spine.where.expr, names), names).keys()];
  if (query.spine?.time && isBase) {
    const [start, end] = [Date.parse(range.start), Date.parse(range.end)];
    const buckets = bucketsFrom(
      start,
      grainOf(query),
      query.time_zone,
      world.calendar,
      (at) => at < end && start < end,
    );
    keys = [...groupsOf(found, others).values()].flatMap(([row]) =>
      buckets.map((bucket) => keyOf({ ...row, bucket }, names)),
    );
  }

  const rows = keys.map((key) => ({
    ...Object.fromEntries(JSON.parse(key).map((value, index) => [names[index], value])),
    ...measuresOf(groups.get(key), computeOf(query, 'count_distinct')?.dimension),
  }));
  const share = computeOf(query, 'percent_of_total')?.measure;
  const whole = measuresOf(scan(world, range, query.where, []))[share];
  const series = groupsOf(rows, others);
  return rows.map((row) => ({
    ...row,
    percent_of_total: share ? divide(row[share], whole) : null,
    running: sum(
      series
        .get(keyOf(row, others))
        .filter((other) => rank(other.bucket, row.bucket) <= 0)
        .map((other) => other.total),
    ),
  }));
}

function compare({ query, calendar }, base, earlier) {
  const names = query.dimensions.map(({ name }) => name);
  const grain = grainOf(query);
  const positions = (range) =>
    grain
      ? bucketsFrom(
          Date.parse(range.start),
          grain,
          query.time_zone,
          calendar,
          (at, position) => at <= Date.parse(range.end) || position < 2,
        )
      : [];
  const longest = Math.max(positions(query.time_range).length, positions(query.comparison_time_range).length);
  const [now, then] = [query.time_range, query.comparison_time_range].map((range) =>
    grain
      ? bucketsFrom(
          Date.parse(range.start),
          grain,
          query.time_zone,
          calendar,
          (_at, position) => position < longest,
        )
      : [],
  );
  const left = new Map(base.map((row) => [keyOf(row, names), row]));
  const right = new Map(
    earlier
      .map((row) => ({ ...row, bucket: now[then.indexOf(row.bucket)] }))
      .map((row) => [keyOf(row, names), row]),
  );

  const sides = { base: [left], earlier: [right] }[keptSide(query)] ?? [left, right];
  const { measure } = computeOf(query, 'comparison_value');
  return [...new Set(sides.flatMap((side) => [...side.keys()]))].map((key) => {
    const row = left.get(key) ?? {
      ...right.get(key),
      ...measuresOf(undefined),
      percent_of_total: null,
      running: null,
    };
    const before = treated(measure, right.get(key)?.[measure]);
    const delta = row[measure] === null || before === null ? null : row[measure] - before;
    const comparison_time = then[now.indexOf(row.bucket)];
    return {
      ...row,
      comparison_value: before,
      comparison_delta: delta,
      comparison_ratio: divide(delta, before),
      comparison_time,
    };
  });
}
