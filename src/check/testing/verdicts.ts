import { readFileSync } from 'node:fs';
import { parse } from 'yaml';

const orders = "SELECT DATE '2025-03-04' AS day, 'DK' AS country, 2 AS qty, ['new'] AS tags";

function viewOf({ view = '{}', measure }) {
  return JSON.stringify({
    type: 'metrics_view',
    model: 'orders',
    timeseries: 'day',
    dimensions: [{ column: 'country' }],
    measures: [{ name: 'total', expression: 'sum(qty)' }, ...(measure ? [parse(measure)] : [])],
    ...parse(view),
  });
}

/** The cases of `verdicts.yaml`, each with all of its files. */
export const verdicts = parse(readFileSync(new URL('verdicts.yaml', import.meta.url), 'utf8')).map(
  ({ rill = 'accepts', reports = [], ...parts }) => ({
    title: JSON.stringify(parts),
    rill,
    reports: [reports].flat(),
    hasView: Boolean(parts.view ?? parts.measure),
    files: {
      'rill.yaml': '',
      'models/orders.sql': orders,
      ...(parts.model && { 'models/a.yaml': parts.model }),
      ...((parts.view ?? parts.measure) && { 'v.yaml': viewOf(parts) }),
      ...parts.files,
    },
  }),
);
