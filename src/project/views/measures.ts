import { z } from 'zod';
import type { Place } from '../../base/errors.ts';
import { duckdbSyntax } from '../../sql/syntax.ts';
import { endsInComment } from '../../sql/tokens.ts';
import type { Grain } from '../../time/grain.ts';
import { isRecord } from '../../base/values/result.ts';
import type { Measure, MeasureWindow } from '../metrics-view.ts';
import type { YamlSection } from '../files/yaml-section.ts';
import { readDisplayName, type FieldNames } from './field-names.ts';
import { parseGrain } from './grain.ts';

export interface MeasureScope {
  readonly dimensions: FieldNames;
  readonly fields: FieldNames;
  readonly hasTimeseries: boolean;
}

interface FieldMention {
  readonly name: string;
  readonly grain: Grain | undefined;
  readonly desc: boolean;
  readonly place: Place;
}

const displayKeys = [
  'description',
  'tags',
  'format_preset',
  'format_d3',
  'format_d3_locale',
  'valid_percent_of_total',
  'lower_is_better',
];

const typeSchema = z
  .string()
  .toLowerCase()
  .pipe(z.enum(['simple', 'derived', 'time_comparison']));
const windowSchema = z.union([
  z.boolean(),
  z
    .string()
    .toLowerCase()
    .pipe(z.enum(['time', 'all'])),
]);

/** Gives undefined for a measure of a type that Sluice cannot compute. The rest of its view still works. */
export function readMeasure(item: YamlSection, name: string, scope: MeasureScope): Measure | undefined {
  if (!item.has('expression')) item.lacks(`measure "${name}" needs an "expression"`);
  if (item.has('per')) item.fail(`measure "${name}": "per" is not supported, here or in Rill`, 'per');
  const type = item.get('type', typeSchema);
  const required = readMentions(item, 'requires').map((each) => ({
    name: scope.fields.checkExactly(each.name, each.place),
    grain: each.grain,
  }));
  const isDimension = (each: { name: string }) => scope.dimensions.find(each.name) !== undefined;

  const measure = {
    name,
    displayName: readDisplayName(item, name),
    place: item.place(),
    expression: item.text('expression') ?? '',
    requires: required.filter((each) => !isDimension(each)).map((each) => each.name),
    requiredDimensions: required.filter(isDimension),
    window: readWindow(item, scope),
    treatNullsAs: item.text('treat_nulls_as'),
  };
  if (type === 'simple' && measure.requires.length > 0) item.differs('simple-measure-requires', ['type']);
  if (type === 'derived' && measure.requires.length === 0 && !measure.window)
    item.differs('derived-measure-requires', ['type']);
  if ([...measure.requiredDimensions, ...(measure.window?.order ?? [])].some(({ grain }) => grain))
    item.differs('required-grain', [item.spelling('window', 'requires')]);
  const pasted = {
    expression: measure.expression,
    treat_nulls_as: measure.treatNullsAs,
    window: measure.window?.frame,
  };
  for (const [key, sql = ''] of Object.entries(pasted))
    if (endsInComment(sql, duckdbSyntax)) item.differs('expression-comment', [key]);
  if (item.has('format_d3') ? item.has('format_preset') : item.has('format_d3_locale'))
    item.differs('measure-format', [item.spelling('format_d3', 'format_d3_locale')]);
  if (isRecord(item.raw('requires')))
    item.differs('wrong-type', ['requires'], '"requires" must be a name or a list');
  item.close(displayKeys);
  if (type !== 'time_comparison') return measure;
  item.differs('time-comparison-measure', ['type']);
  return undefined;
}

function readWindow(measure: YamlSection, scope: MeasureScope): MeasureWindow | undefined {
  const byTime = scope.hasTimeseries ? undefined : [];
  if (!isRecord(measure.raw('window'))) {
    const form = measure.get('window', windowSchema);
    if (form === false) measure.differs('wrong-type', ['window'], '"window" cannot be false');
    if (!form) return undefined;
    return { partition: form !== 'all', order: form === 'all' ? [] : byTime, frame: undefined };
  }
  const block = measure.at('window').ignoringUnknownKeys();
  if (isRecord(block.raw('order')))
    block.differs('wrong-type', ['order'], '"order" must be a name or a list');
  const order = readMentions(block, 'order').map(({ name, grain, desc, place }) => {
    const [, bare, direction] = (!scope.dimensions.find(name) && /^(.+) (asc|desc)$/i.exec(name)) || [];
    if (direction) block.differs('window-direction', ['order']);
    if (desc) block.differs('ignored-setting', ['order'], '"desc" in the order of a window');
    return {
      name: scope.dimensions.checkExactly(bare ?? name, place),
      grain,
      desc: desc || /desc/i.test(direction ?? ''),
    };
  });
  const partition = block.flag('partition') ?? true;
  const window = {
    partition,
    order: block.has('order') || !partition ? order : byTime,
    frame: block.text('frame'),
  };
  block.close();
  return window;
}

/** One field or a list of them, each a name or `{name, time_grain}`. */
function readMentions(section: YamlSection, key: string): FieldMention[] {
  const value = section.raw(key);
  if (!Array.isArray(value)) return value === undefined ? [] : readMention(section, key);
  const list = section.at(key);
  return value.flatMap((_, index) => readMention(list, String(index)));
}

function readMention(parent: YamlSection, key: string): FieldMention[] {
  const place = parent.place(key);
  if (!isRecord(parent.raw(key))) {
    const name = parent.text(key);
    return name === undefined ? [] : [{ name, grain: undefined, desc: false, place }];
  }
  const block = parent.at(key).ignoringUnknownKeys();
  const name = block.text('name');
  const grain = block.parsed('time_grain', parseGrain);
  const desc = block.flag('desc') ?? false;
  if (!block.has('name')) block.lacks('a field here needs a "name"');
  block.close();
  return name === undefined ? [] : [{ name, grain, desc, place }];
}

/** Tells whether a measure is only an aggregate over the table's rows. */
export function isPlainAggregate(measure: Measure): boolean {
  return measure.requires.length === 0 && !measure.window && measure.requiredDimensions.length === 0;
}
