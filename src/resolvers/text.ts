import { z } from 'zod';
import { reportOf } from '../base/differences/register.ts';
import { SluiceError } from '../base/errors.ts';
import { optional } from '../metrics/query-schema.ts';
import { metricsSqlSyntax } from '../sql/syntax.ts';
import { tablesRead } from '../sql/table-references.ts';
import { printValue, renderTextAsync } from '../templates/go/index.ts';
import {
  Decimal,
  toJson,
  toText,
  stringType,
  type LogicalType,
  type Result,
  type Value,
} from '../base/values/result.ts';
import { metricsSqlProperties, openMetricsSql } from './metrics/metrics-sql.ts';
import {
  type ResolverContext,
  defineLooseResolver,
  templateContextOf,
  placedText,
  unorderedAnswer,
} from '../catalog/resolver.ts';

/** The other properties apply to each query in the text. */
const properties = metricsSqlProperties
  .omit({ sql: true, additional_where: true })
  .extend({ text: z.string(), use_format_tokens: optional(z.boolean()) });

/** Matches an action that reads the arguments or the name of the environment. */
const readsContext = /\{\{(?:[^}]*[\s($])?(?:\.args|\.environment|\.?dev|\.?prod)\b/;

export const text = defineLooseResolver(properties, async (asked, call) => {
  const { text: template, use_format_tokens: usesTokens, ...ofQueries } = asked;
  // The project's reader has reported an API that does this.
  if (call.trail.length === 0 && readsContext.test(template))
    call.observer?.(reportOf('text-context', undefined));

  const answers = new Map<string, Result>();
  async function run(sql: string): Promise<Result> {
    const result = await (await openMetricsSql({ ...ofQueries, sql }, call)).answer();
    answers.set(sql, usesTokens ? await withFormatTokens(result, sql, call) : result);
    return answers.get(sql) ?? result;
  }
  const [source, context] = [placedText(call, 'text', template), templateContextOf(call)];
  const rendered = await renderTextAsync(source, context, queriesOf(run, asExact));

  const recall = async (sql: string) => answers.get(sql) ?? { columns: [], rows: [] };
  const rendersAlike = (reading: Reading) =>
    renderTextAsync(source, { ...context, observer: undefined }, queriesOf(recall, reading)).then(
      (again) => again === rendered,
      () => false,
    );
  // A template that reads the clock or draws a random value differs from itself.
  if (call.observer && answers.size > 0 && !(await rendersAlike(asInRill)) && (await rendersAlike(asExact)))
    call.observer(reportOf('text-number', undefined));
  return unorderedAnswer({ columns: [{ name: 'text', type: stringType }], rows: [[rendered]] });
});

/** How a template gets the values of a query: as a cell of a row, or alone as text. */
interface Reading {
  readonly cell: (value: Value, type: LogicalType) => Value;
  readonly alone: (value: Value) => string;
}

/** To a template a `number` is a float, which prints three million as `3e+06`. */
const asExact: Reading = {
  cell: (value, { kind }) => (kind === 'integer' && typeof value === 'number' ? BigInt(value) : value),
  alone: toText,
};

const asInRill: Reading = {
  cell: asFloat,
  alone: (value) => (value === null ? '<nil>' : printValue(asFloat(value))),
};

function asFloat(value: Value): Value {
  return typeof value === 'bigint' || value instanceof Decimal ? Number(String(value)) : value;
}

function queriesOf(run: (sql: string) => Promise<Result>, { cell, alone }: Reading) {
  return {
    async metrics_sql(sql: string) {
      const { columns, rows } = await run(sql);
      if (rows.length === 1 && columns.length === 1) return alone(rows[0]?.[0] ?? null);
      throw new SluiceError(
        'request',
        `metrics_sql must give one row of one column, not ${rows.length} of ${columns.length}`,
      );
    },
    async metrics_sql_rows(sql: string) {
      const { columns, rows } = await run(sql);
      return rows.map((row) =>
        Object.fromEntries(columns.map(({ name, type }, index) => [name, cell(row[index] ?? null, type)])),
      );
    },
  };
}

/** Puts each measure's value in the token that Rill's dashboards replace with the formatted number. */
async function withFormatTokens(
  { columns, rows }: Result,
  sql: string,
  call: ResolverContext,
): Promise<Result> {
  const { view } = await call.catalog.openView(
    tablesRead(sql, metricsSqlSyntax)[0]?.replace(/^.*\./, '') ?? '',
    {},
  );
  const tokenOf = (value: Value, at: number) => {
    const field = columns[at]?.name ?? '';
    if (!view.measures.some(({ name }) => name === field)) return value;
    return `__RILL__FORMAT__(${toJson({ metrics_view: view.name, field, value: asFloat(value) })})`;
  };
  return { columns, rows: rows.map((row) => row.map(tokenOf)) };
}
