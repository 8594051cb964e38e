import fc from 'fast-check';

/** Seeded and quick by default; `npm run test:properties` sets both variables for a longer run. */
export function propertyRuns(usual) {
  const factor = Number(process.env.SLUICE_PROPERTY_FACTOR ?? 1);
  return {
    numRuns: usual * factor,
    seed: Number(process.env.SLUICE_PROPERTY_SEED ?? 20240301),
    endOnFailure: true,
  };
}

export const hour = 3_600_000;
export const day = 24 * hour;

/** Clock changes in New York, London, Havana and Santiago (the last two at midnight), a new year and a leap day. */
const eventfulDays = [
  '2024-03-10',
  '2024-03-31',
  '2024-11-03',
  '2024-09-08',
  '2024-04-07',
  '2024-01-01',
  '2024-02-29',
];
const zones = [
  'UTC',
  'UTC',
  'America/New_York',
  'Europe/London',
  'Asia/Kolkata',
  'Asia/Kathmandu',
  'America/Havana',
  'America/Santiago',
];

export const pick = (...values) => fc.constantFrom(...values);
const sometimes = (arbitrary, inEvery = 2) =>
  fc.oneof({ arbitrary, weight: 1 }, { arbitrary: fc.constant(undefined), weight: inEvery - 1 });
const nullable = (arbitrary) => fc.option(arbitrary, { freq: 6 });
export const iso = (instant) => new Date(instant).toISOString().replace('.000', '');

export const anchor = pick(...eventfulDays).map((date) => Date.parse(date));
export const zone = pick(...zones);
export const calendar = fc.record({ firstDayOfWeek: pick(1, 1, 7, 3), firstMonthOfYear: pick(1, 1, 4, 11) });

const countries = ['DK', 'dk', 'US', '', "O'Neil", 'a\\b'];
const tags = ['red', 'green', 'Blue'];

function instantNear(centre) {
  const quarterHours = (reach) =>
    fc.integer({ min: -reach, max: reach }).map((count) => centre + (count * hour) / 4);
  return fc.oneof(quarterHours(40), quarterHours(400), quarterHours(20_000));
}

export function rowsNear(centre, { tenants = ['a', 'b'], nullTimes = true, minLength = 0 } = {}) {
  const row = fc.record({
    time: nullTimes ? fc.option(instantNear(centre), { freq: 15 }) : instantNear(centre),
    tenant: pick(...tenants),
    country: nullable(pick(...countries)),
    tier: nullable(fc.integer({ min: -1, max: 2 })),
    tags: fc.array(nullable(pick(...tags)), { maxLength: 3 }),
    amount: nullable(fc.integer({ min: -5, max: 20 })),
  });
  const withDuplicates = (rows) => [...rows, ...rows.slice(0, 2)];
  return fc.oneof(
    { arbitrary: fc.array(row, { minLength: 8, maxLength: 30 }).map(withDuplicates), weight: 8 },
    { arbitrary: fc.array(row, { minLength, maxLength: 1 }), weight: 1 },
  );
}

export const condition = (op, ...exprs) => ({ cond: { op, exprs } });
const compared = (name, ops, values) =>
  fc.tuple(ops, values).map(([op, val]) => condition(op, { name }, { val }));
const ordering = pick('eq', 'neq', 'lt', 'lte', 'gt', 'gte');
const membership = pick('in', 'nin');
const numbers = fc.oneof(fc.integer({ min: -2, max: 12 }), pick(0.5, -0.5));

function filterNear(centre) {
  const list = (values) => fc.array(values, { maxLength: 3 });
  const plain = fc.oneof(
    compared('country', ordering, pick(...countries)),
    compared('country', pick('eq', 'neq'), pick(null)),
    compared('country', membership, list(nullable(pick(...countries)))),
    compared('loud', pick('ilike', 'nilike'), pick('d%', '%s', '_k', "%'%", '')),
    compared('tier', ordering, numbers),
    compared('tier', membership, list(nullable(numbers))),
    compared('tags', pick('eq', 'neq'), pick(...tags)),
    compared('tags', membership, list(pick(...tags))),
    compared('tags', pick('ilike', 'nilike'), pick('%e', 'r%')),
    compared('time', ordering, instantNear(centre).map(iso)),
  );
  const subquery = fc
    .record({
      op: membership,
      name: pick('country', 'tier', 'tags'),
      where: sometimes(plain),
      having: compared('total', ordering, numbers),
    })
    .map(({ op, name, where, having }) =>
      condition(
        op,
        { name },
        { subquery: { dimension: { name }, measures: [{ name: 'total' }], where, having } },
      ),
    );
  const leaf = fc.oneof({ arbitrary: plain, weight: 5 }, { arbitrary: subquery, weight: 1 });
  const group = (part) =>
    fc
      .tuple(pick('and', 'or', 'or'), fc.array(part, { minLength: 2, maxLength: 3 }))
      .map(([op, parts]) => condition(op, ...parts));
  return fc.oneof(leaf, leaf, group(leaf), group(fc.oneof(leaf, group(plain))));
}

const computed = (kind, of) => ({ name: kind, compute: { [kind]: of } });

/**
 * Any valid query on the view of `project.ts`. `snap(instant, zone)` may move a range's ends, and
 * `additive` keeps to the measures that a rollup can hold.
 */
export function queryNear(centre, { snap = (instant) => instant, additive = false, timeZone = zone } = {}) {
  const measures = ['total', 'top', 'filled', 'events', 'mean', ...(additive ? [] : ['countries'])];
  const choices = fc.record({
    timeZone,
    dimensions: fc.shuffledSubarray(['country', 'tier', 'tags', 'loud'], { maxLength: 2 }),
    grain: fc.option(pick('hour', 'day', 'day', 'week', 'month', 'quarter', 'year'), {
      freq: 3,
      nil: undefined,
    }),
    measures: fc.shuffledSubarray(measures, { minLength: 1, maxLength: 3 }),
    extra: sometimes(
      pick('count', 'count_distinct', 'percent_of_total', 'expression', 'running', 'running'),
      additive ? 8 : 2,
    ),
    distinctOf: pick('country', 'tags'),
    where: sometimes(filterNear(centre)),
    having: sometimes(fc.tuple(ordering, numbers), 5),
    range: fc.option(fc.tuple(fc.integer({ min: -96, max: 12 }), fc.integer({ min: 0, max: 160 })), {
      freq: 4,
      nil: undefined,
    }),
    back: sometimes(fc.integer({ min: 1, max: 100 })),
    spine: sometimes(pick('time', 'time', 'where')),
    spineWhere: sometimes(filterNear(centre)),
    sort: fc.array(fc.tuple(fc.nat(), fc.boolean()), { maxLength: 2 }),
    limit: sometimes(fc.integer({ min: 1, max: 6 }), 4),
    offset: sometimes(fc.integer({ min: 1, max: 2 }), 6),
  });
  return choices.map((chosen) => assemble(chosen, centre, snap));
}

function assemble(chosen, centre, snap) {
  const { grain, range, back, extra, timeZone } = chosen;
  const unit = ['week', 'month', 'quarter', 'year'].includes(grain) ? 2 * day : hour;
  const span = (shift) => ({
    start: iso(snap(centre + (range[0] - shift) * unit, timeZone)),
    end: iso(snap(centre + (range[0] + range[1] - shift) * unit, timeZone)),
  });
  const [measure] = chosen.measures;
  const compares = range && back;

  const dimensions = chosen.dimensions.map((name) => ({ name }));
  if (grain) dimensions.push({ name: 'bucket', compute: { time_floor: { dimension: 'time', grain } } });
  const measures = chosen.measures.map((name) => ({ name }));
  if (extra === 'count') measures.push(computed(extra, true));
  if (extra === 'count_distinct') measures.push(computed(extra, { dimension: chosen.distinctOf }));
  if (extra === 'percent_of_total') measures.push(computed(extra, { measure }));
  if (extra === 'expression') measures.push(computed(extra, { expression: 'abs(total - 2 * events)' }));
  if (extra === 'running' && grain) measures.push({ name: extra });
  if (compares)
    measures.push(...['value', 'delta', 'ratio'].map((kind) => computed(`comparison_${kind}`, { measure })));
  if (compares && grain) measures.push(computed('comparison_time', { dimension: 'time' }));

  const names = [...dimensions, ...measures].map(({ name }) => name);
  const sort = new Map(chosen.sort.map(([index, desc]) => [names[index % names.length], desc]));
  const spines = {
    time: range && grain ? { time: {} } : undefined,
    where: { where: { expr: chosen.spineWhere } },
  };
  return {
    metrics_view: 'events',
    dimensions,
    measures,
    where: chosen.where,
    having: chosen.having && condition(chosen.having[0], { name: measure }, { val: chosen.having[1] }),
    time_zone: timeZone,
    time_range: range && span(0),
    comparison_time_range: compares ? span(back) : undefined,
    spine: spines[chosen.spine],
    sort: [...sort].map(([name, desc]) => ({ name, desc })),
    limit: chosen.limit,
    offset: chosen.offset,
  };
}
