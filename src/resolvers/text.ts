import { z } from 'zod';
import { SluiceError } from '../base/errors.ts';
import { renderTextAsync } from '../templates/go/index.ts';
import { toText, stringType, type LogicalType, type Value } from '../base/values/result.ts';
import { openMetricsSql } from './metrics-sql.ts';
import { defineResolver, templateContextOf, placedText, unorderedAnswer } from '../catalog/resolver.ts';

export const text = defineResolver(z.strictObject({ text: z.string() }), async (properties, call) => {
  const run = async (sql: string) => (await openMetricsSql({ sql }, call)).answer();
  const rendered = await renderTextAsync(placedText(call, 'text', properties.text), templateContextOf(call), {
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
