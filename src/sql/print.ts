import { SluiceError } from '../base/errors.ts';
import type { Dialect } from './dialect.ts';
import { quoteName, quoteString, type Syntax } from './syntax.ts';
import { column, select, namesRead, sql } from './tree.ts';
import type {
  Expression,
  Fragment,
  Item,
  Junction,
  Ordering,
  Scalar,
  Select,
  Source,
  Table,
} from './tree.ts';

interface PrintContext {
  readonly dialect: Dialect;
  readonly indent: string;
}

/** Prints a query tree as SQL, laid out to be read in a failure report. */
export function printSelect(select: Select, dialect: Dialect): string {
  const text = clauses(select, { dialect, indent: '' });
  // The engines read a statement as a C string, and would run only its start.
  if (text.includes('\0')) throw new SluiceError('request', 'a name or value holds a NUL character');
  return text;
}

function clauses(original: Select, page: PrintContext): string {
  const select = page.dialect.aliasesShadowColumns
    ? avoidAliasShadowing(original, page.dialect.syntax)
    : original;
  const { items, from, unnests = [], join, where = [], groupBy = 0, orderBy = [], limit, offset } = select;
  const each = (nodes: readonly Expression[]) => nodes.map((one) => node(one, page));

  const lines = [`SELECT ${items === '*' ? '*' : items.map((one) => item(one, page)).join(', ')}`];
  if (from) lines.push(`FROM ${source(from, page)}`, ...each(unnests));
  if (join) {
    const on = join.on.length > 0 ? ` ON ${each(join.on).join(' AND ')}` : '';
    lines.push(`${join.type} JOIN ${source(join.source, page)}${on}`);
  }
  lines.push(...each(where).map((condition, index) => `${index === 0 ? 'WHERE' : '  AND'} ${condition}`));
  if (groupBy > 0)
    lines.push(`GROUP BY ${Array.from({ length: groupBy }, (_, index) => index + 1).join(', ')}`);
  if (orderBy.length > 0) {
    lines.push(`ORDER BY ${each(orderBy.map((key) => sortKey(key, page.dialect))).join(', ')}`);
  }
  if (limit !== undefined) lines.push(`LIMIT ${limit}`);
  if (offset) lines.push(`OFFSET ${offset}`);
  return lines.join(`\n${page.indent}`);
}

/** One key of an ORDER BY. NULL comes last, on an engine that can be told so. */
export function sortKey({ expression, desc }: Ordering, dialect: Dialect): Expression {
  return sql`${expression}${desc ? sql` DESC` : sql``}${dialect.sortsNullLeast ? sql`` : sql` NULLS LAST`}`;
}

function item({ name, expression }: Item, page: PrintContext): string {
  return `${node(expression, page)} AS ${quoteName(name, page.dialect.syntax)}`;
}

function source({ relation, alias }: Source, page: PrintContext): string {
  const text = node(relation, page);
  return alias === undefined ? text : `${text} AS ${quoteName(alias, page.dialect.syntax)}`;
}

function node(expression: Expression | Table, page: PrintContext): string {
  const name = (text: string) => quoteName(text, page.dialect.syntax);
  switch (expression.kind) {
    case 'authored': {
      // A trailing comment must not swallow what follows.
      const mayEndInComment = page.dialect.syntax.lineComments.some((start) =>
        expression.text.includes(start),
      );
      const text = expression.text.trim() + (mayEndInComment ? `\n${page.indent}` : '');
      return expression.bare ? text : `(${text})`;
    }
    case 'column':
      return expression.of === undefined
        ? name(expression.name)
        : `${name(expression.of)}.${name(expression.name)}`;
    case 'table':
      return expression.path.map(name).join('.');
    case 'literal':
      return scalar(expression.value, page.dialect);
    case 'fragment':
      return fragment(expression, page);
    case 'junction':
      return junction(expression, page);
    case 'select': {
      const indent = `${page.indent}  `;
      return `(\n${indent}${clauses(expression, { ...page, indent })}\n${page.indent})`;
    }
  }
}

function fragment({ texts, nodes }: Fragment, page: PrintContext): string {
  let text = texts[0] ?? '';
  nodes.forEach((part, index) => {
    text += 'kind' in part ? node(part, page) : part.map((one) => node(one, page)).join(', ');
    text += texts[index + 1] ?? '';
  });
  return text;
}

function junction({ operator, operands }: Junction, page: PrintContext): string {
  const texts = operands.map((operand) => node(operand, page));
  if (texts.length > 1) return `(${texts.join(` ${operator} `)})`;
  return texts[0] ?? (operator === 'AND' ? 'TRUE' : 'FALSE');
}

function scalar(value: Scalar, dialect: Dialect): string {
  if (value === null) return 'NULL';
  if (typeof value === 'string') return quoteString(value, dialect.syntax);
  if (typeof value === 'boolean') return value ? 'TRUE' : 'FALSE';
  if (typeof value !== 'number') return dialect.exactNumber(value);
  return Number.isFinite(value) ? String(value) : 'NULL';
}

/**
 * For an engine where `upper(a) AS a` changes what `a` means in the rest of its SELECT, a row
 * filter included. Such an alias is given in a SELECT of its own, outside.
 */
function avoidAliasShadowing(inner: Select, syntax: Syntax): Select {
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
