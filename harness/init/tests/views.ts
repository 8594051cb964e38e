import { lineageOf, metricsSqlSyntax, picks, quoteName, type MetricsView } from '../../../src/index.ts';
import { draftOf, put, type Desk, type Draft, type Question } from './draft.ts';

/** A view's fields, as the tests use them. */
export interface Fields {
  readonly view: MetricsView;
  readonly time: string | undefined;
  /** Less the time dimension. */
  readonly dimensions: MetricsView['dimensions'];
  /** Those that need no particular dimension beside them. */
  readonly plain: readonly string[];
  readonly others: MetricsView['measures'];
}

const maxRows = 20;
const dimensionsPerTest = 5;
const keywords =
  /^(select|from|where|group|having|order|limit|offset|as|and|or|not|in|is|i?like|between|case|exists|all|distinct|null|true|false|interval|cast|with|join|asc|desc|by)$/i;

function named(name: string): string {
  return /^[a-z_]\w*$/i.test(name) && !keywords.test(name) ? name : quoteName(name, metricsSqlSyntax);
}

export async function fieldsOf(view: MetricsView, desk: Desk): Promise<Fields> {
  const lineage = lineageOf(desk.project, view);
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
        ? await put(selecting(view, [named(field.name)], 'unchecked'), desk)
        : {};
      if (error?.code !== 'unknown_field') kept.push(field);
    }
    return kept;
  };
  const isPlain = (name: string): boolean => {
    const measure = root.measures.find((each) => each.name === name);
    return (
      !measure ||
      (!measure.window && measure.requiredDimensions.length === 0 && measure.requires.every(isPlain))
    );
  };
  const measures = await inherited(root.measures, 'measures');
  return {
    view,
    time,
    dimensions: await inherited(
      root.dimensions.filter(({ name }) => name !== time),
      'dimensions',
    ),
    plain: measures.map(({ name }) => name).filter(isPlain),
    others: measures.filter(({ name }) => !isPlain(name)),
  };
}

function selecting(
  view: MetricsView,
  items: readonly string[],
  caller: Question['caller'],
  tail = '',
): Question {
  const oneLine = `SELECT ${items.join(', ')} FROM ${named(view.name)}${tail}`;
  const sql =
    oneLine.length <= 90 ? oneLine : `SELECT\n  ${items.join(',\n  ')}\nFROM ${named(view.name)}${tail}\n`;
  return { resolver: 'metrics_sql', properties: { sql }, caller };
}

export interface Selection {
  /** A name, or the time dimension at a grain. */
  readonly by: readonly (string | { readonly dimension: string; readonly grain: string })[];
  readonly measures: readonly string[];
  readonly caller: Question['caller'];
}

/** Asks for the fields, and cuts a long answer to its first rows. */
export async function askView(view: MetricsView, { by, measures, caller }: Selection, desk: Desk) {
  const groups = by.map((each) =>
    typeof each === 'string'
      ? named(each)
      : `date_trunc('${each.grain}', ${named(each.dimension)}) AS time_${each.grain}`,
  );
  const items = [...groups, ...measures.map(named)];
  let question = selecting(view, items, caller);
  let outcome = await put(question, desk);
  if (by.length > 0 && (outcome.error?.kind === 'limit' || (outcome.result?.rows.length ?? 0) > maxRows)) {
    question = selecting(
      view,
      items,
      caller,
      ` ORDER BY ${by.map((_, at) => at + 1).join(', ')} LIMIT ${maxRows}`,
    );
    outcome = await put(question, desk);
  }
  return { question, outcome };
}

/** What the view's measures add up to: in all, by each dimension, over time, and from each rollup. */
export async function numberTests(
  { view, time, dimensions, plain, others }: Fields,
  desk: Desk,
): Promise<Draft[]> {
  const tests: Draft[] = [];
  const add = async (suffix: string, by: Selection['by'], measures: readonly string[], rollup?: string) => {
    if (by.length + measures.length === 0) return;
    const { question, outcome } = await askView(view, { by, measures, caller: 'unchecked' }, desk);
    const test = draftOf(`${view.name}_${suffix}`, question, outcome);
    const isServed = outcome.events.some(
      (event) => event.type === 'routing' && event.isRollup && event.table === rollup,
    );
    if (rollup === undefined || test.error) tests.push(test);
    else if (isServed) tests.push({ ...test, result: { table: rollup } });
  };

  await add('totals', [], plain);
  const names = dimensions.map(({ name }) => name);
  for (let at = 0; at < names.length; at += dimensionsPerTest) {
    const some = names.slice(at, at + dimensionsPerTest);
    await add(`by_${some[0]}${some.length > 1 ? '_and_more' : ''}`, some, plain.slice(0, 3));
  }
  const smallest = lineageOf(desk.project, view).find(
    ({ smallestTimeGrain }) => smallestTimeGrain,
  )?.smallestTimeGrain;
  const isCoarse = smallest === 'month' || smallest === 'quarter' || smallest === 'year';
  const floor = (grain: string, dimension = time) => (dimension === undefined ? [] : [{ dimension, grain }]);
  if (time !== undefined)
    await add(`by_${isCoarse ? smallest : 'week'}`, floor(isCoarse ? smallest : 'week'), plain.slice(0, 3));
  if (time !== undefined && smallest !== 'year' && (view.firstMonthOfYear ?? 1) > 1)
    await add('by_year', floor('year'), plain.slice(0, 3));

  const root = lineageOf(desk.project, view).at(-1) ?? view;
  const needsOf = (
    measure: Fields['others'][number],
  ): { readonly name: string; readonly grain?: string | undefined }[] => [
    ...measure.requiredDimensions,
    ...(measure.window ? (measure.window.order ?? [{ name: time ?? '' }]) : []),
    ...root.measures.filter(({ name }) => measure.requires.includes(name)).flatMap(needsOf),
  ];
  for (const measure of others) {
    const needs = new Map(
      needsOf(measure)
        .toSorted((a, b) => Number(!!a.grain) - Number(!!b.grain))
        .map(({ name, grain }) => [name, grain]),
    );
    const usual = isCoarse || smallest === 'week' ? smallest : 'day';
    const by = [...needs].flatMap(([name, grain]): Selection['by'] =>
      grain || name === time ? floor(grain ?? usual, name) : [name],
    );
    await add(measure.name, by.length > 0 ? by : names.slice(0, 1), [measure.name]);
  }
  for (const { source, timeGrain, ...rollup } of view.rollups) {
    const by = [...floor(timeGrain), ...names.filter((name) => picks(rollup.dimensions, name)).slice(0, 2)];
    await add(
      `from_${source.name}`,
      by,
      plain.filter((name) => picks(rollup.measures, name)),
      source.name,
    );
  }
  return tests;
}
