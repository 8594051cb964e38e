import fc from 'fast-check';
import { expect, test } from 'vitest';
import { anchor, calendar, propertyRuns, queryNear, rowsNear } from '../../testing/metrics/arbitraries.ts';
import { evaluate } from '../../testing/metrics/plain-evaluator.ts';
import { comparable, engines, eventsView, fixtureOf, withEvents } from '../../testing/metrics/project.ts';

const cases = anchor.chain((centre) =>
  fc.record({
    calendar,
    rows: rowsNear(centre),
    queries: fc.array(queryNear(centre), { minLength: 20, maxLength: 20 }),
  }),
);

test.for(engines)(
  'random queries on %s give the rows of a plain evaluator',
  { timeout: 0 },
  async (engine) => {
    const tally = { asked: 0, withRows: 0 };
    const agrees = fc.asyncProperty(cases, ({ calendar, rows, queries }) =>
      withEvents(
        engine,
        { view: eventsView(calendar), fixtures: { base: fixtureOf(rows) } },
        async (runtime) => {
          for (const query of queries) {
            const answer = await runtime.resolve({ resolver: 'metrics', properties: query });
            expect(comparable(answer.rows, query), JSON.stringify(query)).toEqual(
              comparable(evaluate(query, rows, calendar, engine), query),
            );
            tally.asked++;
            if (answer.rows.length > 0) tally.withRows++;
          }
        },
      ),
    );
    await fc.assert(agrees, propertyRuns(12));
    expect(tally.withRows / tally.asked).toBeGreaterThan(0.5);
  },
);
