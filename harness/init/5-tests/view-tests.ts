import { lineageOf, metricsSqlName, picks, type MetricsView } from '../../../src/index.ts';
import { testFrom, askAsCaller } from './generated-test.ts';
import type { GeneratorContext, GeneratedTest, TestRequest } from './generated-test.ts';

export interface TestedFields {
  readonly view: MetricsView;
  readonly time: string | undefined;
  /** All dimensions but the time dimension. */
  readonly dimensions: MetricsView['dimensions'];
  /** The names of the measures that can be selected alone. */
  readonly plainMeasures: readonly string[];
  /** The measures that get a test each: those that need a particular dimension, such as windows, or read the clock. */
  readonly otherMeasures: MetricsView['measures'];
}

/** Rill's clock cannot be frozen, so such a measure would keep every test that selects it from running there. */
const readsClock = /\b(current_(date|timestamp)\b|(now|now64|today|yesterday)\s*\()/i;

const maxRows = 20;
const dimensionsPerTest = 5;

export async function fieldsOf(view: MetricsView, context: GeneratorContext): Promise<TestedFields> {
  const lineage = lineageOf(context.project, view);
  const root = lineage.at(-1) ?? view;
  const time = lineage.find(({ timeseries }) => timeseries !== undefined)?.timeseries;
  const inherited = async <Field extends { readonly name: string }>(
    fields: readonly Field[],
    key: 'dimensions' | 'measures',
  ) => {
    const kept: Field[] = [];
    for (const field of fields) {
      const picked = lineage.map(({ parent }) => !parent || picks(parent[key], field.name));
      if (picked.includes(false)) continue;
      const { error } = picked.includes(undefined)
        ? await askAsCaller(selecting(view, [metricsSqlName(field.name)], 'unchecked'), context)
        : {};
      if (error?.code !== 'unknown_field') kept.push(field);
    }
    return kept;
  };
  const isPlain = (name: string): boolean => {
    const measure = root.measures.find((each) => each.name === name);
    return (
      !measure ||
      (!measure.window &&
        !readsClock.test(measure.expression) &&
        measure.requiredDimensions.length === 0 &&
        measure.requires.every(isPlain))
    );
  };
  const dimensions = root.dimensions.filter(({ name }) => name !== time);
  const measures = await inherited(root.measures, 'measures');
  return {
    view,
    time,
    dimensions: await inherited(dimensions, 'dimensions'),
    plainMeasures: measures.map(({ name }) => name).filter(isPlain),
    otherMeasures: measures.filter(({ name }) => !isPlain(name)),
  };
}

function selecting(
  view: MetricsView,
  items: readonly string[],
  caller: TestRequest['caller'],
  tail = '',
): TestRequest {
  const oneLine = `SELECT ${items.join(', ')} FROM ${metricsSqlName(view.name)}${tail}`;
  const sql =
    oneLine.length <= 90
      ? oneLine
      : `SELECT\n  ${items.join(',\n  ')}\nFROM ${metricsSqlName(view.name)}${tail}\n`;
  return { resolver: 'metrics_sql', properties: { sql }, caller };
}

export interface FieldSelection {
  /** Each item is a dimension's name, or a time dimension at a grain. */
  readonly by: readonly (string | { readonly dimension: string; readonly grain: string })[];
  readonly measures: readonly string[];
  readonly caller: TestRequest['caller'];
}

/** Asks for the fields, and cuts a long answer to its first rows. */
export async function askView(
  view: MetricsView,
  { by, measures, caller }: FieldSelection,
  context: GeneratorContext,
) {
  const groups = by.map((each) =>
    typeof each === 'string'
      ? metricsSqlName(each)
      : `date_trunc('${each.grain}', ${metricsSqlName(each.dimension)}) AS time_${each.grain}`,
  );
  const items = [...groups, ...measures.map(metricsSqlName)];
  let request = selecting(view, items, caller);
  let outcome = await askAsCaller(request, context);
  if (by.length > 0 && (outcome.error?.kind === 'limit' || (outcome.result?.rows.length ?? 0) > maxRows)) {
    const names = by.map((each) => (typeof each === 'string' ? metricsSqlName(each) : `time_${each.grain}`));
    request = selecting(view, items, caller, ` ORDER BY ${names.join(', ')} LIMIT ${maxRows}`);
    outcome = await askAsCaller(request, context);
  }
  const fields = [...by.map((each) => (typeof each === 'string' ? each : each.dimension)), ...measures];
  return { request: { ...request, selects: { view: view.name, fields } }, outcome };
}

/** Tests the view's measures: in total, by each dimension, over time, and from each rollup. */
export async function numberTests(
  { view, time, dimensions, plainMeasures, otherMeasures }: TestedFields,
  context: GeneratorContext,
): Promise<GeneratedTest[]> {
  const tests: GeneratedTest[] = [];
  const add = async (
    suffix: string,
    by: FieldSelection['by'],
    measures: readonly string[],
    rollup?: string,
  ) => {
    if (by.length + measures.length === 0) return;
    const { request, outcome } = await askView(view, { by, measures, caller: 'unchecked' }, context);
    const test = testFrom(`${view.name}_${suffix}`, request, outcome);
    const isServed = outcome.events.some(
      (event) => event.type === 'routing' && event.isRollup && event.table === rollup,
    );
    if (rollup === undefined || test.error) tests.push(test);
    else if (isServed) tests.push({ ...test, result: { table: rollup } });
  };

  await add('totals', [], plainMeasures);
  const names = dimensions.map(({ name }) => name);
  for (let at = 0; at < names.length; at += dimensionsPerTest) {
    const some = names.slice(at, at + dimensionsPerTest);
    await add(`by_${some[0]}${some.length > 1 ? '_and_more' : ''}`, some, plainMeasures.slice(0, 3));
  }
  const lineage = lineageOf(context.project, view);
  const smallest = lineage.find(({ smallestTimeGrain }) => smallestTimeGrain)?.smallestTimeGrain;
  const isCoarse = smallest === 'month' || smallest === 'quarter' || smallest === 'year';
  const floor = (grain: string, dimension = time) => (dimension === undefined ? [] : [{ dimension, grain }]);
  if (time !== undefined)
    await add(
      `by_${isCoarse ? smallest : 'week'}`,
      floor(isCoarse ? smallest : 'week'),
      plainMeasures.slice(0, 3),
    );
  if (time !== undefined && smallest !== 'year' && (view.firstMonthOfYear ?? 1) > 1)
    await add('by_year', floor('year'), plainMeasures.slice(0, 3));

  const root = lineage.at(-1) ?? view;
  const needsOf = (
    measure: TestedFields['otherMeasures'][number],
  ): { readonly name: string; readonly grain?: string | undefined }[] => [
    ...measure.requiredDimensions,
    ...(measure.window ? (measure.window.order ?? [{ name: time ?? '' }]) : []),
    ...root.measures.filter(({ name }) => measure.requires.includes(name)).flatMap(needsOf),
  ];
  for (const measure of otherMeasures) {
    const needs = new Map(
      needsOf(measure)
        .toSorted((a, b) => Number(!!a.grain) - Number(!!b.grain))
        .map(({ name, grain }) => [name, grain]),
    );
    const usual = isCoarse || smallest === 'week' ? smallest : 'day';
    const by = [...needs].flatMap(([name, grain]): FieldSelection['by'] =>
      grain || name === time ? floor(grain ?? usual, name) : [name],
    );
    await add(measure.name, by.length > 0 ? by : names.slice(0, 1), [measure.name]);
  }
  for (const { source, timeGrain, ...rollup } of view.rollups) {
    const by = [...floor(timeGrain), ...names.filter((name) => picks(rollup.dimensions, name)).slice(0, 2)];
    // A rollup never serves a derived measure.
    const derived = view.measures.filter(({ requires }) => requires.length > 0).map(({ name }) => name);
    const measures = plainMeasures.filter((name) => picks(rollup.measures, name) && !derived.includes(name));
    await add(`from_${source.name}`, by, measures, source.name);
  }
  return tests;
}
