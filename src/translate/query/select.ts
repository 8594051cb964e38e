import { duckdbSyntax, quoteName } from '../../sql/syntax.ts';
import type { ClauseName } from '../dialect.ts';
import type { QueryNode, OrderTerm, ParsedSelect, ValueItem } from '../parse/tree.ts';
import { blamingNode, refuse } from '../refusal.ts';
import { keyOf } from '../values/compare.ts';
import { roundToShown, toCondition, toNumber, asSourceText } from '../values/convert.ts';
import { refuseEstimate } from '../values/estimates.ts';
import type { Typed } from '../values/typed.ts';
import { isAggregate } from './aggregate-call.ts';
import { translateExpression } from './expression.ts';
import { expandItems } from './items.ts';
import { asKey, translateGroupBy, hasCall, outputAt, plainItems } from './keys.ts';
import { clause, orderTerm } from './ordering.ts';
import type { QueryOutput, QueryRole, QueryScope } from './scope.ts';

export interface Placement {
  readonly role: QueryRole;
  readonly limited: boolean;
}

export function translateSelect(
  select: ParsedSelect,
  order: readonly OrderTerm[],
  from: { sql: string; scope: QueryScope },
  { role, limited }: Placement,
): QueryOutput {
  const { dialect } = from.scope;
  const rows: QueryScope = { ...from.scope, windows: select.windows };
  const outputs = expandItems(select.items, rows, role === 'result');
  const items: ValueItem[] = outputs.map(({ item }) => item);
  const within = (scope: QueryScope, name: ClauseName): QueryScope => ({
    ...scope,
    aliases: { clause: name, items },
  });
  const condition = (node: QueryNode | undefined, scope: QueryScope) =>
    node && toCondition(translateExpression(node, scope), dialect);

  const groupBy = select.groupBy === 'ALL' ? plainItems(items, dialect) : select.groupBy;
  const grouped =
    groupBy.length > 0 ||
    hasCall([select.items, select.having, select.qualify, select.windows, order], (call) =>
      isAggregate(call, dialect),
    );
  // Without groups, MySQL's HAVING is a WHERE that can use aliases.
  const lateFilter = select.having && !grouped;
  if (lateFilter && hasCall(items, (call) => call.over !== undefined))
    refuse('HAVING in a query that is not grouped');
  const grouping = grouped
    ? translateGroupBy(groupBy, select.subtotals, outputs, within(rows, 'GROUP BY'))
    : undefined;
  const scope: QueryScope = { ...rows, groups: grouping?.values };

  // MySQL keeps the hidden digits of a quotient unless it stores the rows in between.
  const stores =
    select.distinct || groupBy.length > 0 || hasCall(select.items, (call) => call.over !== undefined);
  const merged = !stores && (role === 'value' || (role === 'table' && !limited && !grouped && !lateFilter));
  const columns = outputs.map(({ name, item }) => {
    const value = translateExpression(item.value, scope);
    const isTruth = value.kind === 'boolean' && dialect.weaklyTyped && !value.stored;
    // In SQLite only a table's column can be known for a timestamp.
    if (role === 'result' && value.kind === 'timestamp' && dialect.dynamicallyTyped && !value.stored)
      return { name, value: asSourceText(value, dialect, 'SELECT') };
    return {
      name,
      value: isTruth ? toNumber(value, dialect, 'SELECT') : merged ? value : roundToShown(value),
    };
  });

  const sortKey = (node: QueryNode): { value: Typed; position?: number } => {
    const at = outputAt(node, outputs, rows, 'ORDER BY');
    const column = columns[at ?? -1];
    return at !== undefined && column
      ? { value: column.value, position: at + 1 }
      : { value: translateExpression(node, within(scope, 'ORDER BY')) };
  };
  const terms = order.map((each) => {
    const { value, position } = sortKey(each.key);
    const key = keyOf(value, dialect);
    if (position === undefined && select.distinct && select.distinctOn.length === 0)
      refuse('SELECT DISTINCT ordered by a value that it does not select');
    return orderTerm(
      position !== undefined && key === value.sql ? String(position) : asKey(value, scope),
      each,
      dialect,
    );
  });

  const collated = dialect.collate && select.distinct && columns.some(({ value }) => value.kind === 'text');
  const distinctOn = collated ? columns : select.distinctOn.map(sortKey);
  const distinctKeys = distinctOn.map(({ value }) => asKey(value, scope)).join(', ');
  const distinct = distinctKeys ? `DISTINCT ON (${distinctKeys}) ` : select.distinct ? 'DISTINCT ' : '';
  const list = columns.map(({ name, value }, at) => {
    if (role !== 'result') return `${value.sql} AS c${at + 1}`;
    if (value.estimated) blamingNode(items[at] ?? select, refuseEstimate);
    if (!name)
      return blamingNode(items[at] ?? select, () =>
        refuse(`the name of result column ${at + 1}`, 'give it an alias'),
      );
    return `${value.sql} AS ${quoteName(name, duckdbSyntax)}`;
  });
  const where = condition(
    select.where,
    dialect.columnBeatsAlias.includes('WHERE') ? within(rows, 'WHERE') : rows,
  );
  const having = condition(select.having, within(scope, 'HAVING'));
  const sql =
    `SELECT ${distinct}${list.join(', ')}${from.sql}` +
    clause('WHERE', [lateFilter ? `${where ?? 'TRUE'} AND ${having}` : where]) +
    (grouping ? grouping.sql + clause('HAVING', [having]) : '') +
    clause('QUALIFY', [condition(select.qualify, within(scope, 'QUALIFY'))]) +
    clause('ORDER BY', terms);
  return { sql, columns, merged };
}
