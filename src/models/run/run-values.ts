// Finds where Rill would hand a model's templates other values in `.partition` and `.state`, or fail on them.
import { reportOf } from '../../base/differences/register.ts';
import { SluiceError, type SourceText } from '../../base/errors.ts';
import { isRecord, type Column, type Result, type Value } from '../../base/values/result.ts';
import { engineOfDriver } from '../../engines/engines.ts';
import { driverOf } from '../../project/lookup.ts';
import { partitionMention } from '../../project/models/differences.ts';
import type { ResolverCall } from '../../project/resource.ts';
import { callText, runTemplatesOf } from '../../project/texts.ts';
import { duckdbSyntax } from '../../sql/syntax.ts';
import { tablesRead } from '../../sql/table-references.ts';
import { significantTokens } from '../../sql/tokens.ts';
import { renderText } from '../../templates/go/index.ts';
import { templateContext, type BuildContext, type RunTemplateData } from '../build-context.ts';

/**
 * Renders the templates with integers and again with Rill's floats, and reports where the two part. It gives
 * the data to use, which has the floats only if a template works with nothing else.
 */
export function dataForTemplates(
  build: BuildContext,
  templates: readonly SourceText[],
  data: RunTemplateData,
): RunTemplateData {
  const floats = withFloats(data) as RunTemplateData;
  const render = (source: SourceText, values: RunTemplateData): string | undefined => {
    try {
      return renderText(source, {
        ...templateContext(build, build.model.input.connector, values),
        observer: undefined,
      });
    } catch (error) {
      if (error instanceof SluiceError) return undefined;
      throw error;
    }
  };
  for (const source of templates.filter(({ text }) => /\.(partition|split|state)\b/.test(text))) {
    const [ours, rills] = [render(source, data), render(source, floats)];
    if (ours === rills) continue;
    if (ours === undefined) return floats;
    const place = source.placeAt(source.text.search(/\.(partition|split|state)\b/));
    if (rills === undefined) build.observer(reportOf('integer-as-float-fails', place));
    // A template that reads the clock or draws a random value differs from itself.
    else if (!comparesAlike(ours, rills) && ours === render(source, data))
      build.observer(reportOf('integer-as-float', place));
  }
  return data;
}

function withFloats(value: unknown): unknown {
  if (typeof value === 'bigint') return Number(value);
  if (Array.isArray(value)) return value.map(withFloats);
  if (!isRecord(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, withFloats(member)]));
}

/** Whether the two differ only as `id > 12000000` and `id > 1.2e+07` do, which select the same rows. */
function comparesAlike(ours: string, rills: string): boolean {
  const [left, right] = [significantTokens(ours, duckdbSyntax), significantTokens(rills, duckdbSyntax)];
  const isAlike = ({ text }: { text: string }, at: number): boolean =>
    text === right[at]?.text ||
    (Number.isSafeInteger(Number(text)) &&
      Number(text) === Number(right[at]?.text) &&
      /^([<>=!]+|between|and)$/i.test(left[at - 1]?.text ?? ''));
  return left.length === right.length && left.every(isAlike);
}

export function reportStateTypes(build: BuildContext, call: ResolverCall, { columns, rows }: Result): void {
  const engine = engineOfDriver(driverOfCall(build, call));
  if (!engine || !getsRawValues(build, call)) return;
  const kinds = engine.capabilities.parsedByDuckdb
    ? ['date', 'time', 'timestamp', 'decimal', 'interval']
    : ['date', 'timestamp'];
  const isUnstorable = ({ type }: Column, at: number) =>
    (rows[0]?.[at] ?? null) !== null &&
    (kinds.includes(type.kind) || (type.kind === 'integer' && type.bits > 64));
  const column = columns.find(isUnstorable);
  if (column) build.observer(reportOf('state-type', call.place, `the column "${column.name}"`));
}

export function reportPartitionTypes(
  build: BuildContext,
  call: ResolverCall,
  { columns, rows }: Result,
): void {
  const { model, observer } = build;
  const isRaw = getsRawValues(build, call);
  const isOnDuckdb = engineOfDriver(driverOfCall(build, call))?.capabilities.parsedByDuckdb;
  for (const [at, { name, type }] of columns.entries()) {
    if (name === model.partitionsWatermark) {
      const isTimestamp = (value: Value | undefined) =>
        typeof value === 'string' &&
        ((isRaw && type.kind === 'date') || /^\d{4}-\d\d-\d\dT.*(Z|[+-]\d\d:\d\d)$/.test(value));
      if (!rows.every((row) => isTimestamp(row[at]))) observer(reportOf('watermark-type', call.place));
    } else if (
      isRaw &&
      (type.kind === 'date' ||
        type.kind === 'time' ||
        (isOnDuckdb && ['decimal', 'interval', 'uuid'].includes(type.kind)))
    ) {
      const place = runTemplatesOf(model)
        .map((source) => partitionMention(source, name))
        .find((each) => each !== undefined);
      if (place) observer(reportOf('partition-value-format', place));
    }
  }
}

/** Rill turns an answer into JSON values only when it caches it, which it does if it sees the query read a table. */
function getsRawValues(build: BuildContext, call: ResolverCall): boolean {
  const sql = call.resolver === 'sql' ? callText(call, 'sql')?.text : undefined;
  if (sql === undefined) return false;
  const engine = engineOfDriver(driverOfCall(build, call));
  if (!engine) return true;
  const namesTable = engine.capabilities.rillInfersRefs && tablesRead(sql, engine.syntax).length > 0;
  return !namesTable && !/\{\{-?\s*ref\b/.test(sql);
}

function driverOfCall({ definition }: BuildContext, call: ResolverCall): string {
  return driverOf(definition, callText(call, 'connector')?.text);
}
