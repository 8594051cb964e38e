import {
  clickhouseSyntax,
  driverOfView,
  duckdbSyntax,
  lineageOf,
  type MetricsView,
} from '../../../src/index.ts';
import { standInsFor, type Reader } from './reader.ts';
import { column, namedColumns, type Relation } from './relation.ts';
import { readerFor, settled, type Study } from './usage.ts';
import { compare, elementOf, truth, unknown, usedAs, type Value } from './value.ts';

/** Gives the view's dimensions, for the Metrics SQL that filters by them. */
export async function studyView(view: MetricsView, study: Study): Promise<Relation> {
  const { project, usage, guessing } = study;
  const lineage = lineageOf(project, view);
  const root = lineage.at(-1) ?? view;
  const newReader = () =>
    readerFor(study, driverOfView(project, view) === 'clickhouse' ? clickhouseSyntax : duckdbSyntax);
  const tableOf = (name = '') => study.relations.get(name.toLowerCase()) ?? namedColumns([]);
  const [reader, table] = [newReader(), tableOf(root.source?.name)];
  for (const lead of table.leads) lead.leads = true;

  const dimensions = await dimensionsOf(root, table, reader, study);
  for (const { timeseries } of lineage) {
    if (timeseries === undefined) continue;
    const time = namedColumns(dimensions).find(timeseries) ?? column(table, timeseries, guessing) ?? unknown;
    dimensions.push([timeseries, usedAs(time, 'time')]);
  }
  const aggregates = root.measures
    .filter(({ requires }) => requires.length === 0)
    .map(({ expression }) => expression);
  for (const sql of [...aggregates, view.watermark]) await reader.expression(sql, table, root.source?.name);
  for (const { source } of view.annotations) {
    usedAs(column(tableOf(source.name), 'time', guessing) ?? unknown, 'timestamp');
    usedAs(column(tableOf(source.name), 'description', guessing) ?? unknown, 'string');
  }

  const rowFilters = lineage
    .flatMap(({ security }) => security ?? [])
    .flatMap((rule) => ('sql' in rule ? rule.sql : []));
  const conditionsFor = async (user: Readonly<Record<string, unknown>>) => {
    const own = newReader();
    for (const source of rowFilters) {
      const value = await own.expression(own.render(source, { user }), table, root.source?.name);
      own.filters.push([...(truth(value).whenTrue ?? [])]);
    }
    return own.filters.flat();
  };
  for (const user of study.users)
    usage.byUser.get(user)?.push(...settled([await conditionsFor(user.attributes)]));
  const standIns = standInsFor(rowFilters, 'user');
  for (const [name, test] of standIns.bindings(await conditionsFor({ ...standIns.values, admin: false })))
    usage.attributes.set(name, test);
  return namedColumns(dimensions);
}

async function dimensionsOf(
  view: MetricsView,
  table: Relation,
  reader: Reader,
  study: Study,
): Promise<[string, Value][]> {
  const dimensions: [string, Value][] = [];
  for (const { name, expression, lookup, unnest, type, uri, ...dimension } of view.dimensions) {
    let value =
      expression === undefined
        ? (column(table, dimension.column ?? name, study.guessing) ?? unknown)
        : await reader.expression(expression, table, view.source?.name);
    await reader.expression(uri, table);
    if (unnest) value = elementOf(value);
    const dictionary = lookup && study.relations.get(lookup.table.replace(/^.*\./, '').toLowerCase());
    if (dictionary) {
      const [key = unknown, found = unknown] = [lookup.keyColumn, lookup.valueColumn].map((each) =>
        column(dictionary, each, true),
      );
      for (const slot of key.slots) [slot.table.key, slot.isUnique] = [slot, true];
      study.usage.filters.push(...settled([compare(value, 'in', key).whenTrue ?? []]));
      value = found;
    }
    dimensions.push([name, usedAs(value, type === 'time' ? 'time' : undefined)]);
  }
  return dimensions;
}
