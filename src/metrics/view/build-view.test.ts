import { describe, expect, test } from 'vitest';
import { engines, eventsView, fixtureOf, withEvents } from '../../../testing/metrics/project.ts';

const withDimension = (dimension) => ({ dimensions: [...eventsView().dimensions, dimension] });
const withMeasure = (...measures) => ({ measures: [...eventsView().measures, ...measures] });

const faults = [
  [
    withDimension({ name: 'bad', column: 'contry' }),
    'dimension "bad": the table has no column "contry"; did you mean "country"?',
  ],
  [withDimension({ name: 'bad', expression: 'upper(nothing)' }), /^dimension "bad": .*nothing/s],
  [withDimension({ name: 'bad', expression: 'sum(amount)' }), /^dimension "bad": /],
  [withDimension({ name: 'bad', column: 'country', unnest: true }), 'dimension "bad": "unnest" needs a list'],
  [
    withMeasure({ name: 'bad', expression: 'total * 2' }),
    'To read the measure "total", list it under "requires".',
  ],
  [
    withMeasure({ name: 'bad', expression: 'total / count(*)', requires: ['total'] }),
    'It cannot read the table.',
  ],
  [withMeasure({ name: 'bad', expression: 'amount' }), /^measure "bad": /],
  [withMeasure({ name: 'bad', expression: 'total + top', requires: ['total'] }), /^measure "bad": .*top/s],
  [
    withMeasure({ name: 'bad', expression: 'sum(amount)', treat_nulls_as: 'nothing' }),
    /^measure "bad": .*nothing/s,
  ],
  [
    withMeasure(
      { name: 'bad', expression: 'b', requires: ['b'] },
      { name: 'b', expression: 'bad', requires: ['bad'] },
    ),
    /bad -> b -> bad/,
  ],
];

describe.for(engines)('on %s', (engine) => {
  test.for(faults)('a broken field is named, with its line (%#)', async ([change, message]) => {
    const view = { ...eventsView(), ...change };
    const error = await withEvents(engine, { view, fixtures: { base: fixtureOf([]) } }, (runtime) =>
      runtime
        .resolve({ resolver: 'metrics_sql', properties: { sql: 'SELECT total FROM events' } })
        .catch((thrown) => thrown),
    );
    expect(error.message).toMatch(message);
    expect(error.kind).toBe('project');
    const declared = JSON.stringify(view, null, 1)
      .split('\n')
      .findIndex((line) => line.includes('"name": "bad"'));
    // From the entry's opening brace to its last key.
    expect(error.place.line - declared).toBeGreaterThanOrEqual(0);
    expect(error.place.line - declared).toBeLessThanOrEqual(4);
  });
});

test.for([
  [
    'clickhouse',
    withMeasure({
      name: 'bad',
      expression: 'sum(total)',
      requires: ['total'],
      window: { frame: 'RANGE INTERVAL 1 MONTH PRECEDING' },
    }),
    'not INTERVAL 1 MONTH; use ROWS',
  ],
])('on %s a view is refused before any query reads the fault (%#)', async ([engine, change, message]) => {
  const project = { view: { ...eventsView(), ...change }, fixtures: { base: fixtureOf([]) } };
  const request = { resolver: 'metrics_sql', properties: { sql: 'SELECT total FROM events' } };
  await expect(withEvents(engine, project, (runtime) => runtime.resolve(request))).rejects.toThrow(message);
});

describe.for(engines)('on %s', (engine) => {
  test.for([
    [withDimension({ name: 'bad', column: 'country', type: 'time' }), /^dimension "bad" has "type: time"/],
    [withDimension({ name: 'bad', column: 'country', uri: 'upper(nothing)' }), /^the uri of dimension "bad"/],
    [withMeasure({ name: 'bad', expression: 'length(country)' }), /^measure "bad": /],
    [{ watermark: 'time' }, /^watermark: /],
  ])('a fault that Rill finds only in a query is a warning (%#)', async ([change, message]) => {
    const project = { view: { ...eventsView(), ...change }, fixtures: { base: fixtureOf([]) } };
    const events = [];
    const request = { resolver: 'metrics_sql', properties: { sql: 'SELECT total FROM events' } };
    await withEvents(engine, project, (runtime) =>
      runtime.resolve({ ...request, observer: (event) => events.push(event) }),
    );
    expect(events).toContainEqual(
      expect.objectContaining({ type: 'warning', message: expect.stringMatching(message) }),
    );
  });
});
