import { namesRead } from './names.ts';
import type { Syntax } from './syntax.ts';
import { column, type Item, select, type Select } from './tree.ts';

/**
 * For an engine where `upper(a) AS a` changes what `a` means in the rest of its SELECT, a row
 * filter included. Such an alias is given in a SELECT of its own, outside.
 */
export function avoidAliasShadowing(inner: Select, syntax: Syntax): Select {
  const { items, where = [], unnests = [] } = inner;
  if (items === '*') return inner;
  const expressions = [...items.map((item) => item.expression), ...where, ...unnests];
  const read = new Set(expressions.flatMap((expression) => namesRead(expression, syntax)));
  const shadows = ({ name, expression }: Item) =>
    read.has(name) && !(expression.kind === 'column' && expression.name === name);
  if (!items.some(shadows)) return inner;

  const standIn = (item: Item) => (shadows(item) ? `__as_${item.name}` : item.name);
  return select({
    items: items.map((item) => ({ name: item.name, expression: column(standIn(item), '__inner') })),
    from: {
      relation: { ...inner, items: items.map((item) => ({ ...item, name: standIn(item) })) },
      alias: '__inner',
    },
  });
}
