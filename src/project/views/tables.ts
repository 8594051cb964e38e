import { reportOf } from '../../base/differences/register.ts';
import type { Annotation, MetricsView, Rollup, TableSource } from '../metrics-view.ts';
import type { YamlSection } from '../files/yaml-section.ts';
import { isKnownConnector } from '../connectors/driver-settings.ts';
import type { ProjectContext } from '../graph/table-reads.ts';
import { sameName } from '../names.ts';
import { readTimeRange } from '../values/time-ranges.ts';
import { readZone } from '../values/zone.ts';
import type { ViewFields } from './fields.ts';
import { parseGrain } from './grain.ts';
import { isPlainAggregate } from './measures.ts';
import { namesIn, readSelector } from './selector.ts';

/** This is undefined in a view with a parent, whose fields are not known until it is built. */
type KnownFields = ViewFields['names'] | undefined;

function readTableSource(section: YamlSection): TableSource | undefined {
  const key = section.spelling('model', 'table');
  if (section.has('model') && section.has('table'))
    section.fail('give "model" or "table", not both', 'table');
  const name = section.text(key);
  const where = {
    connector: section.text('connector'),
    database: section.text('database'),
    schema: section.text('database_schema'),
  };
  return name === undefined ? undefined : { name, ...where, place: section.place(key) };
}

/** Reads the view's own table. */
export function readViewSource(view: YamlSection, project: ProjectContext): TableSource | undefined {
  const source = readTableSource(view);
  const output = source && project.outputOf(source.name);
  const connector = view.text('connector');
  const isUnknown = connector !== undefined && !isKnownConnector(connector, project.driverOf(connector));
  if (isUnknown && view.has('parent')) view.differs('unknown-driver', ['connector'], `"${connector}"`);
  if (!source || !output) return source;

  if (view.has('table')) {
    const isThere = connector === undefined || sameName(connector, output.connector);
    if (isThere && output.table !== source.name && sameName(output.table, source.name))
      view.differs('table-case', ['table']);
  } else if (isUnknown && !sameName(connector, output.connector)) {
    view.warn(`there is no connector "${connector}", so the view reads its model's`, 'connector');
    return { ...source, connector: undefined };
  }
  return source;
}

export function readDataTimeRange(section: YamlSection): string | undefined {
  const range = readTimeRange(section, 'data_time_range');
  if (/^\s*(inf|earliest)\b/i.test(range ?? '')) section.differs('unbounded-data-range', ['data_time_range']);
  return range;
}

export function readRollups(view: YamlSection, known: KnownFields): Rollup[] {
  const empty = view.list('rollups').indexOf(null);
  if (empty >= 0) view.differs('wrong-type', ['rollups', empty], 'a rollup must not be empty');
  return view.items('rollups').flatMap(([item]) => {
    const source = readTableSource(item);
    const timeGrain = item.parsed('time_grain', parseGrain);
    const rest = {
      timeZone: readZone(item, 'time_zone'),
      dimensions: readSelector(item, 'dimensions', known?.dimensions),
      measures: readSelector(item, 'measures', known?.measures),
      dataTimeRange: readDataTimeRange(item),
      place: item.place(),
    };
    if (!item.has('model') && !item.has('table')) item.lacks('a rollup needs a "model"');
    if (!item.has('time_grain')) item.lacks('a rollup needs a "time_grain", such as day');
    item.close(['name', 'description']);
    return source && timeGrain ? [{ source, timeGrain, ...rest }] : [];
  });
}

export function reportRefusedRollups(view: MetricsView, { findings }: YamlSection): void {
  const { rollups, measures, parent, timeseries } = view;
  for (const { dimensions, measures: selector, place } of rollups) {
    if (parent && (timeseries === undefined || [dimensions, selector].flatMap(namesIn).length > 0))
      findings.warnings.push(reportOf('child-rollup', place));
    const derived = measures.find((each) => !isPlainAggregate(each) && namesIn(selector).includes(each.name));
    if (derived) findings.warnings.push(reportOf('rollup-derived', place, `"${derived.name}"`));
  }
}

export function readAnnotations(view: YamlSection, known: KnownFields): Annotation[] {
  return view.items('annotations').flatMap(([item]) => {
    const source = readTableSource(item);
    const measures = readSelector(item, 'measures', known?.measures);
    if (!item.has('model') && !item.has('table')) item.lacks('an annotation needs "model" or "table"');
    item.close(['name', 'description']);
    return source ? [{ source, measures, place: item.place() }] : [];
  });
}
