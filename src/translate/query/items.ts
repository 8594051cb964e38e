import type { QueryNode, ParsedItem, ValueItem } from '../parse/tree.ts';
import { blamingNode, refuse } from '../refusal.ts';
import { findColumn, isNamed, isReference, type QueryScope } from './scope.ts';

/** An item of a select list, with the name that the source gives to its column. */
export interface OutputItem {
  readonly name: string | undefined;
  readonly item: ValueItem;
}

/** The select list with each `*` spelt out, and each column named as the source names it. */
export function expandItems(
  items: readonly ParsedItem[],
  scope: QueryScope,
  outermost: boolean,
): OutputItem[] {
  const { dialect } = scope;
  const outputs: OutputItem[] = [];
  let unnamed = 0;
  for (const written of items) {
    const item =
      written.kind === 'value' && dialect.lateralAliases ? withAliases(written, outputs, scope) : written;
    if (item.kind === 'star') {
      outputs.push(...blamingNode(item, () => expandStar(item, scope)));
    } else if (item.alias) {
      outputs.push({ item, name: dialect.spell(item.alias) });
    } else if (item.inRow) {
      outputs.push({ item, name: dialect.valuesPrefix && dialect.valuesPrefix + item.inRow });
    } else {
      const { value } = item;
      const source = value.kind === 'column' ? scope.columns[findColumn(value, scope) ?? -1] : undefined;
      outputs.push({
        item,
        name: dialect.columnName(item, source, { column: outputs.length, unnamed, outermost }),
      });
      if (value.kind !== 'column') unnamed++;
    }
  }
  return outputs;
}

/** Puts an earlier item's expression in place of its alias, unless a column has that name. */
function withAliases(item: ValueItem, earlier: readonly OutputItem[], scope: QueryScope): ValueItem {
  let found = false;
  const replace = (key: string, node: unknown): unknown => {
    if (Array.isArray(node)) return node.map((each) => replace(key, each));
    if (typeof node !== 'object' || node === null || key === 'query') return node;
    if (!isReference(node))
      return Object.fromEntries(Object.entries(node).map(([name, child]) => [name, replace(name, child)]));
    if (node.table || findColumn(node, scope) !== undefined) return node;
    const meant = earlier.find(({ name }) => isNamed(name, node.name, scope.dialect));
    found ||= meant !== undefined;
    return meant?.item.value ?? node;
  };
  const value = replace('', item.value) as QueryNode;
  const alias = item.alias ?? (item.value.kind === 'column' ? item.value.name : undefined);
  return found ? { ...item, value, alias } : item;
}

function expandStar(
  { table, except }: Extract<ParsedItem, { kind: 'star' }>,
  { columns, dialect }: QueryScope,
): OutputItem[] {
  const outputs = columns.flatMap((column, index): OutputItem[] => {
    const visible = table ? isNamed(column.table, table, dialect) : !column.hidden;
    if (!visible || except.some((name) => isNamed(column.name, name, dialect))) return [];
    return [
      {
        name: column.name,
        item: { kind: 'value', value: { kind: 'expanded', index }, alias: undefined, written: '*' },
      },
    ];
  });
  return outputs.length > 0 ? outputs : refuse(`${table ? `${table.text}.` : ''}*, which has no columns,`);
}
