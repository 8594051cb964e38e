// Makes the properties of a random query for the `metrics` resolver.
import { asExpression, randomFilter, threshold } from './filter.ts';
import type { ViewFacts } from './project.ts';
import type { Random } from './random.ts';
import { grain, timeRanges, zone } from './time.ts';

interface Field {
  readonly name: string;
  readonly compute?: object;
}

export function metricsQuery(random: Random, view: ViewFacts): Record<string, unknown> {
  const floor = (name: string) => ({
    name,
    compute: { time_floor: { dimension: view.time, grain: grain(random) } },
  });
  const insert = (fields: Field[], field: Field) => fields.splice(random.pick(0, 1, 9, 9, 9), 0, field);
  const named = (names: string[]): Field[] => [...new Set(names)].map((name) => ({ name }));

  const dimensions = named(random.some(random.pick(0, 1, 1, 1, 2), view.dimensions));
  const isFloored = random.chance(0.4);
  if (isFloored) insert(dimensions, floor(random.pick('period', 'period', view.time)));
  else if (random.chance(0.05)) insert(dimensions, { name: random.pick(view.time, 'due_on') });
  const isFlooredTwice = isFloored && random.chance(0.07);
  if (isFlooredTwice) insert(dimensions, floor('span'));

  const plain = random.some(1 + random.below(3), [
    ...view.measures,
    ...(isFloored ? view.timedMeasures : []),
  ]);
  const measures = named(plain);
  const computed = (name: string, kind: string) => {
    const measure = random.pick(...(random.chance(0.8) ? plain : view.measures));
    insert(measures, { name, compute: { [kind]: { measure } } });
  };
  const [range, before] = random.chance(0.6) ? timeRanges(random) : [];
  const compares = range !== undefined && random.chance(0.4);
  for (const kind of random.some(compares ? random.pick(1, 1, 2) : 0, ['value', 'delta', 'ratio']))
    computed(`its_${kind}`, `comparison_${kind}`);
  if (random.chance(0.1)) computed('share', 'percent_of_total');
  if (random.chance(0.07)) {
    const distinct = { count_distinct: { dimension: random.pick(...view.dimensions) } };
    insert(measures, { name: 'tally', compute: random.pick<object>({ count: true }, distinct) });
  }
  const having = random.maybe(0.15, () => asExpression(threshold(random, random.pick(...measures).name)));
  if (compares && isFloored && random.chance(0.2))
    insert(measures, { name: 'earlier', compute: { comparison_time: { dimension: view.time } } });

  const timeDimension = random.maybe(0.05, () => random.pick('shipped_at', 'due_on'));
  const filter = () => asExpression(randomFilter(random, view));
  const pivot = dimensions.length > 1 && random.chance(0.15) ? dimensions[0]?.name : undefined;
  const sortable = pivot ? dimensions.slice(1) : [...dimensions, ...measures];
  const sort = random.maybe(0.7, () => random.some(random.pick(1, 1, 2, 3), sortable));
  const hasTimeSpine = isFloored && !isFlooredTwice && range !== undefined && random.chance(0.2);
  return {
    metrics_view: view.name,
    dimensions,
    measures,
    where: random.maybe(0.4, filter),
    having,
    time_range: range && { ...range, time_dimension: timeDimension },
    comparison_time_range: compares ? { ...before, time_dimension: timeDimension } : undefined,
    time_zone: random.maybe(0.25, () => zone(random)),
    spine: hasTimeSpine
      ? { time: {} }
      : random.maybe(0.04, () => ({ where: { expr: random.maybe(0.6, filter) } })),
    pivot_on: pivot && [pivot],
    sort: sort?.map(({ name }) => ({ name, desc: random.maybe(0.5, () => true) })),
    limit: sort && random.maybe(0.45, () => random.pick(1, 2, 3, 5, 100, 300)),
    offset: sort && random.maybe(0.12, () => random.pick(1, 2)),
    use_display_names: random.maybe(0.05, () => true),
  };
}
