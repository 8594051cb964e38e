// Makes a random statement of Metrics SQL. Each clause and each further item has a line, for shrinking to drop.
import { asSql, randomFilter, threshold } from './filter.ts';
import type { ViewFacts } from './project.ts';
import type { Random } from './random.ts';
import { date, grain, timeExpression, timeText } from './time.ts';

export function metricsSql(random: Random, view: ViewFacts): string {
  const dimensions = [...new Set(random.some(random.pick(0, 1, 1, 2), view.dimensions))];
  const isFloored = random.chance(0.35);
  const measures = random.some(random.pick(0, 1, 1, 1, 2, 2, 3), [
    ...view.measures,
    ...(isFloored ? view.timedMeasures : []),
  ]);
  const names = [...dimensions, ...measures];
  const items = names.map((name) => random.pick(name, name, name, `"${name}"`));
  if (isFloored || names.length === 0) {
    const alias = random.maybe(0.85, () => random.pick('period', view.time));
    items.unshift(`date_trunc('${grain(random)}', ${view.time})${alias ? ` AS ${alias}` : ''}`);
    if (alias) names.push(alias);
  }

  const conditions = [
    random.maybe(0.55, () => asSql(randomFilter(random, view), view.name)),
    random.maybe(0.4, () => timeCondition(random, view.time)),
    random.maybe(0.12, () => otherCondition(random)),
  ].filter((each) => each !== undefined);
  const having = random.maybe(0.2, () => threshold(random, random.pick(...measures, ...measures, 'spent')));
  const sort = random
    .some(random.pick(0, 1, 1, 2), names)
    .map((name) => name + random.pick('', ' DESC', ' asc'));
  const page = random.pick('LIMIT 1', 'LIMIT 3', 'LIMIT 100', 'LIMIT 2 OFFSET 1', 'LIMIT 1, 2', 'LIMIT 0');
  return [
    `${random.pick('SELECT', 'SELECT', 'select', 'SELECT DISTINCT')} ${items.join('\n, ')}`,
    `FROM ${random.pick(view.name, view.name, `"${view.name}"`, view.name.toUpperCase())}`,
    conditions.length > 0 && `WHERE ${conditions.join(`\n${random.pick('AND', 'AND', 'OR')} `)}`,
    dimensions.length > 0 && !isFloored && random.chance(0.15) && `GROUP BY ${dimensions.join(', ')}`,
    having && `HAVING ${asSql(having, view.name)}`,
    sort.length > 0 && `ORDER BY ${sort.join('\n, ')}`,
    sort.length > 0 && random.chance(0.4) && page,
    random.chance(0.05) && random.pick('-- a note', '/* a note */', ';'),
  ]
    .filter(Boolean)
    .join('\n');
}

function timeCondition(random: Random, time: string): string {
  const sign = random.pick('>=', '>=', '<', '>', '<=');
  const interval = `INTERVAL ${random.pick(1, 2, 7, 30)} ${random.pick('HOUR', 'DAY', 'DAY', 'WEEK', 'MONTH', 'YEAR')}`;
  const range = timeExpression(random);
  return random.pick(
    `${time} >= time_range_start('${range}') AND ${time} < time_range_end('${range}')`,
    `${time} ${sign} time_range_${random.pick('start', 'end')}('${range}')`,
    `${time} BETWEEN '${timeText(random)}' AND '${timeText(random)}'`,
    `${time} ${sign} CAST('${timeText(random)}' AS DATETIME)`,
    `${time} ${sign} date_${random.pick('add', 'sub')}('${timeText(random)}', ${interval})`,
    `${time} ${sign} '${date(random)}' ${random.pick('+', '-')} ${interval}`,
  );
}

function otherCondition(random: Random): string {
  return random.pick(
    'is_gift',
    'is_gift IS TRUE',
    'is_gift IS NOT TRUE',
    'is_gift IS FALSE',
    'NOT is_gift',
    'NOT (qty > 1)',
    'qty BETWEEN 1 AND 3',
    'qty NOT BETWEEN 1 AND 2',
    'qty <> 2',
    'qty > -1',
    '2 < qty',
    "'DK' = country",
    "COUNTRY = 'DK'",
    "country ILIKE 'u%'",
    'shipped_at > ordered_at',
    'shipped_at < now()',
  );
}
