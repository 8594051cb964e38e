import { z } from 'zod';
import { timestampType } from '../../src/base/index.ts';
import { formatInstant } from '../../src/index.ts';
import { withProject } from '../scratch-project.ts';
import { type Check, checkAnswer, readCases } from './check.ts';

const instant = z.string().transform((text) => formatInstant(Date.parse(text)));

const contextSchema = z.object({
  now: instant,
  min_time: instant,
  max_time: instant,
  watermark: instant,
  first_day_of_week: z.number(),
  first_month_of_year: z.number(),
  smallest_time_grain: z.string(),
});

const file = z.object({
  contexts: z.record(z.string(), contextSchema),
  cases: z.array(
    z.object({
      name: z.string(),
      context: z.string(),
      expression: z.string(),
      time_zone: z.string(),
      start: instant.optional(),
      end: instant.optional(),
      grain: z.string().nullish(),
    }),
  ),
});

/** Each expression goes through `metrics_time_ranges`, on a view whose table has the context's bounds. */
export async function checkTimeRanges(path: string, engine: string): Promise<Check[]> {
  const { contexts, cases } = await readCases(path, file);
  const checks = [];
  for (const { name, context } of cases.filter((each) => !(each.context in contexts))) {
    checks.push({ name, problem: `there is no context "${context}"` });
  }
  for (const [contextName, context] of Object.entries(contexts)) {
    const own = cases.filter((each) => each.context === contextName);
    const answered = await withProject({ engine, ...projectFor(context) }, (runtime) =>
      Promise.all(
        own.map(({ name, expression, time_zone, start, end, grain = null }) => {
          const properties = { metrics_view: 'events', expressions: [expression], time_zone };
          const answer = runtime.resolve({ resolver: 'metrics_time_ranges', properties });
          return checkAnswer(
            `${name} [${engine}]`,
            answer,
            start && end ? [start, end, grain] : 'error',
            (row) => row.slice(1, 4),
          );
        }),
      ),
    );
    checks.push(...answered);
  }
  return checks;
}

function projectFor({ now, min_time, max_time, watermark, ...calendar }: z.output<typeof contextSchema>) {
  const columns = ['time', 'mark'].map((name) => ({ name, type: timestampType }));
  const view = {
    type: 'metrics_view',
    model: 'times',
    timeseries: 'time',
    watermark: 'max(mark)',
    ...calendar,
  };
  return {
    now: Date.parse(now),
    files: { 'events.yaml': { ...view, measures: [{ name: 'events', expression: 'count(*)' }] } },
    fixtures: { times: { columns, rows: [min_time, max_time].map((time) => [time, watermark]) } },
  };
}
