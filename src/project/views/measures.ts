import { z } from 'zod';
import type { Place } from '../../base/errors.ts';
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
const windowSchema = z.union([z.boolean(), z.enum(['time', 'all'])]);

export function readMeasure(item: YamlSection, name: string, scope: MeasureScope): Measure {
  if (!item.has('expression')) item.lacks(`measure "${name}" needs an "expression"`);
  if (item.has('per')) item.fail(`measure "${name}": "per" is not supported, here or in Rill`, 'per');
  if (item.get('type', typeSchema) === 'time_comparison') {
    item.fail(
      `measure "${name}": the type time_comparison is not supported; ask for a comparison in the query`,
      'type',
    );
  }
  const required = readMentions(item, 'requires').map((each) => ({
    name: scope.fields.check(each.name, each.place),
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
  if (measure.window && !measure.window.order && !scope.hasTimeseries) {
    item.fail(`the window of measure "${name}" needs an "order", as the view has no "timeseries"`, 'window');
  }
  item.close(displayKeys);
  return measure;
}

function readWindow(measure: YamlSection, scope: MeasureScope): MeasureWindow | undefined {
  if (!isRecord(measure.raw('window'))) {
    const form = measure.get('window', windowSchema);
    if (!form) return undefined;
    return form === 'all'
      ? { partition: false, order: [], frame: undefined }
      : { partition: true, order: undefined, frame: undefined };
  }
  const block = measure.at('window');
  const order = readMentions(block, 'order').map(({ name, grain, desc, place }) => {
    const [, bare, direction] = (!scope.dimensions.find(name) && /^(.+) (asc|desc)$/i.exec(name)) || [];
    return {
      name: scope.dimensions.check(bare ?? name, place),
      grain,
      desc: desc || /desc/i.test(direction ?? ''),
    };
  });
  const window = {
    partition: block.flag('partition') ?? true,
    order: block.has('order') ? order : undefined,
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
  const block = parent.at(key);
  const name = block.text('name');
  const grain = block.parsed('time_grain', parseGrain);
  const desc = block.flag('desc') ?? false;
  if (!block.has('name')) block.lacks('a field here needs a "name"');
  block.close();
  return name === undefined ? [] : [{ name, grain, desc, place }];
}
