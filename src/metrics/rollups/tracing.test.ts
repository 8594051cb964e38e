import { context, SpanStatusCode, trace } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import {
  BasicTracerProvider,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-base';
import { expect, onTestFinished, test } from 'vitest';
import { eventsView, fixtureOf, withEvents } from '../../../testing/metrics/project.ts';

const row = { time: Date.parse('2024-01-01'), tenant: 'a', country: 'DK', tier: 1, tags: [], amount: 5 };
const fixtures = { base: fixtureOf([row]), daily: fixtureOf([row]), weekly: fixtureOf([row]) };
const rollups = [
  { model: 'weekly', time_grain: 'week' },
  { model: 'daily', time_grain: 'day' },
];
const byMonth = {
  resolver: 'metrics_sql',
  properties: { sql: "SELECT date_trunc('month', time) AS month, total FROM events" },
};

function recordSpans() {
  const exporter = new InMemorySpanExporter();
  context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
  trace.setGlobalTracerProvider(
    new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }),
  );
  onTestFinished(() => {
    trace.disable();
    context.disable();
  });
  return exporter;
}

/** Each span as the names from its root down to it. */
function paths(spans) {
  const pathOf = (span) => {
    const parent = spans.find((each) => each.spanContext().spanId === span.parentSpanContext?.spanId);
    return `${parent ? `${pathOf(parent)} > ` : ''}${span.name.replace('sluice.', '')}`;
  };
  return spans.map(pathOf);
}

/** The spans of one request, on a view that is already built. */
function spansOf(view, request) {
  return withEvents('duckdb', { view, fixtures }, async (runtime) => {
    await runtime.resolve({ resolver: 'resource_status', properties: {} });
    const exporter = recordSpans();
    await runtime.resolve(request).catch(() => {});
    return exporter.getFinishedSpans();
  });
}

test('spans cover the request, the selection, each candidate and each statement', async () => {
  const spans = await spansOf({ ...eventsView(), rollups }, byMonth);
  expect(paths(spans)).toEqual([
    'resolve > rollup.select > rollup.candidate',
    'resolve > rollup.select > rollup.candidate > statement',
    'resolve > rollup.select > rollup.candidate > statement',
    'resolve > rollup.select > rollup.candidate',
    'resolve > rollup.select',
    'resolve > statement',
    'resolve',
  ]);
  expect(spans[0].attributes).toMatchObject({
    'sluice.table': 'weekly',
    'sluice.rollup.rejected': 'grain_not_derivable',
  });
  expect(spans[4].attributes['sluice.table']).toBe('daily');
  expect(spans[5].attributes['db.query.text']).toContain('FROM "daily"');
});

test('an error is recorded on the span in which it happened, and fails those around it', async () => {
  const view = {
    ...eventsView(),
    rollups,
    watermark: "CASE WHEN count(*) > 0 THEN error('no watermark') ELSE max(time) END",
  };
  const spans = await spansOf(view, byMonth);
  const those = (wanted) => paths(spans).filter((_, index) => wanted(spans[index]));
  expect(those((span) => span.events.some((event) => event.name === 'exception'))).toEqual([
    'resolve > rollup.select > rollup.candidate > statement',
  ]);
  expect(those((span) => span.status.code === SpanStatusCode.ERROR)).toHaveLength(4);
});
