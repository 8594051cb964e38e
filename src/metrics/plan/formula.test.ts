import { expect, test } from 'vitest';
import { eventsView, fixtureOf, withEvents } from '../../../testing/metrics/project.ts';

const refusals = [
  ['total); DROP TABLE base', 'expected an operator, found ")"'],
  ['(SELECT max(amount) FROM base)', 'measure "SELECT" not found'],
  ['amount', 'measure "amount" not found'],
  ['base.amount', 'measure "base" not found'],
  ['country', 'it is a dimension'],
  ['sum(total)', 'there is no function "sum"'],
  ['"abs(total) + abs"(total)', 'there is no function'],
  ['round(total, 1, 2)', 'round cannot take 3 arguments'],
  ["total + '1'", `found "'1'"`],
  ['total --events', 'it may hold no comment'],
  ['total > 1', 'expected an operator'],
  ['total +', 'found the end'],
  ['1 + 2', 'it must name a measure'],
  [`${'('.repeat(33)}total${')'.repeat(33)}`, 'nested past the limit of 32'],
  [`total${' + 1'.repeat(300)}`, 'longer than 1024 characters'],
];

test('an expression that is more than arithmetic over measures is refused', () =>
  withEvents('duckdb', { view: eventsView(), fixtures: { base: fixtureOf([]) } }, async (runtime) => {
    for (const [expression, message] of refusals) {
      const measures = [{ name: 'x', compute: { expression: { expression } } }];
      const answer = runtime.resolve({
        resolver: 'metrics',
        properties: { metrics_view: 'events', measures },
      });
      await expect(answer, expression).rejects.toMatchObject({
        kind: 'request',
        message: expect.stringContaining(message),
      });
    }
  }));
