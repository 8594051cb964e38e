import { z } from 'zod';
import { duckdbSyntax } from '../../sql/syntax.ts';
import { endsInComment } from '../../sql/tokens.ts';
import type { Dimension, Lookup } from '../metrics-view.ts';
import type { YamlSection } from '../files/yaml-section.ts';
import { readDisplayName } from './field-names.ts';
import { readSmallestGrain } from './grain.ts';

const typeSchema = z
  .string()
  .toLowerCase()
  .pipe(z.enum(['categorical', 'time', 'geo']));

export function readDimension(item: YamlSection, index: number): Dimension {
  const columnKey = item.spelling('column', 'property');
  const column = item.text(columnKey);
  const expression = item.text('expression');
  const name = item.text('name') ?? column ?? `dimension_${index}`;
  if (column !== undefined && expression !== undefined) {
    item.fail(`dimension "${name}" takes "column" or "expression", not both`, 'expression');
  }
  if (!item.has(columnKey) && !item.has('expression'))
    item.lacks(`dimension "${name}" needs "column" or "expression"`);

  const dimension = {
    name,
    displayName: readDisplayName(item, name),
    place: item.place(),
    column,
    expression,
    type: item.get('type', typeSchema),
    unnest: item.flag('unnest') ?? false,
    uri: item.raw('uri') === false ? undefined : item.raw('uri') === true ? 'true' : item.text('uri'),
    lookup: readLookup(item, name),
    smallestTimeGrain: readSmallestGrain(item),
  };
  if (dimension.lookup && (dimension.unnest || expression?.includes('dictGet')))
    item.differs('lookup-combined', ['lookup_table']);
  if (endsInComment(expression ?? '', duckdbSyntax)) item.differs('expression-comment', ['expression']);
  item.close(['description', 'tags']);
  return dimension;
}

function readLookup(item: YamlSection, name: string): Lookup | undefined {
  const keys = ['lookup_table', 'lookup_key_column', 'lookup_value_column'];
  const [table, keyColumn, valueColumn] = keys.map((key) => item.text(key));
  const defaultExpression = item.text('lookup_default_expression');
  if (table && keyColumn && valueColumn) return { table, keyColumn, valueColumn, defaultExpression };
  const missing = keys.filter((key) => !item.has(key));
  if (missing.length > 0 && missing.length < keys.length) {
    item.lacks(
      `the lookup of dimension "${name}" also needs ${missing.map((key) => `"${key}"`).join(' and ')}`,
    );
  }
  return undefined;
}
