import { z } from 'zod';
import { reportOf } from '../base/differences/register.ts';
import { SluiceError } from '../base/errors.ts';
import { renderTextAsync } from '../templates/go/index.ts';
import { toText, stringType, type LogicalType, type Value } from '../base/values/result.ts';
import { metricsSqlProperties, openMetricsSql } from './metrics/metrics-sql.ts';
import { defineLooseResolver, templateContextOf, placedText, unorderedAnswer } from '../catalog/resolver.ts';

/** The properties beside `text` apply to each query in it. */
const properties = metricsSqlProperties
  .omit({ sql: true, additional_where: true })
  .extend({ text: z.string() });

/** Matches an action that reads the arguments or the name of the environment. */
const readsContext = /\{\{(?:[^}]*[\s($])?(?:\.args|\.environment|\.?dev|\.?prod)\b/;

export const text = defineLooseResolver(properties, async ({ text: template, ...ofQueries }, call) => {
  // The project's reader has reported an API that does this.
  if (call.trail.length === 0 && readsContext.test(template))
    call.observer?.(reportOf('text-context', undefined));
  const run = async (sql: string) => (await openMetricsSql({ ...ofQueries, sql }, call)).answer();
  const rendered = await renderTextAsync(placedText(call, 'text', template), templateContextOf(call), {
    async metrics_sql(sql) {
      const { columns, rows } = await run(sql);
      if (rows.length === 1 && columns.length === 1) return toText(rows[0]?.[0] ?? null);
      throw new SluiceError(
        'request',
        `metrics_sql must give one row of one column, not ${rows.length} of ${columns.length}`,
      );
    },
    async metrics_sql_rows(sql) {
      const { columns, rows } = await run(sql);
      return rows.map((row) =>
        Object.fromEntries(columns.map(({ name, type }, index) => [name, forTemplate(row[index], type)])),
      );
    },
  });
  return unorderedAnswer({ columns: [{ name: 'text', type: stringType }], rows: [[rendered]] });
});

/** To a template a `number` is a float, which prints three million as `3e+06`. */
function forTemplate(value: Value | undefined, type: LogicalType): Value | undefined {
  return type.kind === 'integer' && typeof value === 'number' ? BigInt(value) : value;
}
