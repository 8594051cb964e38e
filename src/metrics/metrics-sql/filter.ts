import type { Value } from '../../base/values/result.ts';
import { sameName } from '../../project/names.ts';
import type { Filter, Operator, Subquery } from '../query.ts';
import { operandField, timeDimensionOf, type FilterClause } from './clause.ts';
import { queryDimension, selectedColumns, type ResultField } from './columns.ts';
import { evaluateConstant, type ConstantContext } from './constant.ts';
import { checkCase, errorAt, type Compilation } from './scope.ts';
import { isCondition, type MetricsNode, type MetricsSelect } from './tree.ts';

interface Filters {
  readonly where: Filter | undefined;
  readonly having: Filter | undefined;
  readonly measures: ReadonlySet<string>;
}

export async function filtersOf(
  select: MetricsSelect,
  columns: readonly ResultField[],
  compilation: Compilation,
  isSubquery = false,
): Promise<Filters> {
  const clause = { ...compilation, columns, isSubquery, measures: new Set<string>() };
  const where = select.where && (await filterOf(select.where, { ...clause, keyword: 'WHERE' }));
  const having = select.having && (await filterOf(select.having, { ...clause, keyword: 'HAVING' }));
  return { where, having, measures: clause.measures };
}

export async function filterOf(node: MetricsNode, clause: FilterClause): Promise<Filter> {
  const operand = (expression: MetricsNode, other?: MetricsNode) => operandOf(expression, other, clause);
  switch (node.kind) {
    case 'and':
    case 'or':
      return {
        kind: 'condition',
        op: node.kind,
        operands: await mapInOrder(node.operands, (each) => filterOf(each, clause)),
      };
    case 'compare':
      return condition(node.op, await operand(node.left, node.right), await operand(node.right, node.left));
    case 'like':
      return condition(
        node.negated ? 'nilike' : 'ilike',
        await operand(node.subject),
        await operand(node.pattern),
      );
    case 'between': {
      const subject = await operand(node.subject);
      const [low, high] = [await operand(node.low, node.subject), await operand(node.high, node.subject)];
      return node.negated
        ? condition('or', condition('lt', subject, low), condition('gt', subject, high))
        : condition('and', condition('gte', subject, low), condition('lte', subject, high));
    }
    case 'is':
      return truthTest(await operand(node.subject), node.value, node.negated);
    case 'in_list': {
      const subject = await operand(node.subject);
      const list = await mapInOrder(node.list, (each) =>
        evaluateConstant(each, comparedWith(node.subject, clause)),
      );
      return condition(node.negated ? 'nin' : 'in', subject, value(list));
    }
    case 'in_select':
      return condition(
        node.negated ? 'nin' : 'in',
        await operand(node.subject),
        await subqueryOf(node.select, clause),
      );
    default:
      return operand(node);
  }
}

/** IS never gives NULL: `IS NOT TRUE` holds for a NULL, and `IS FALSE` does not. As in Rill, only 1 is true. */
function truthTest(subject: Filter, truth: null | boolean, negated: boolean): Filter {
  if (truth === null) return condition(negated ? 'neq' : 'eq', subject, value(null));
  const test = condition(negated ? 'neq' : 'eq', subject, value(truth));
  return negated ? condition('or', test, condition('eq', subject, value(null))) : test;
}

async function operandOf(
  operand: MetricsNode,
  other: MetricsNode | undefined,
  clause: FilterClause,
): Promise<Filter> {
  if (isCondition(operand)) return filterOf(operand, clause);
  const field = operandField(operand, clause);
  const cast = operand.kind === 'cast' ? { isTimestamp: true } : {};
  return field
    ? { kind: 'name', name: field.name, ...cast }
    : { kind: 'value', value: await evaluateConstant(operand, comparedWith(other, clause)), ...cast };
}

function comparedWith(other: MetricsNode | undefined, clause: FilterClause): ConstantContext {
  // The other operand is reported when it is compiled itself.
  const field = other && operandField(other, { ...clause, scope: { ...clause.scope, differs() {} } });
  const timeDimension = field && timeDimensionOf(field, clause);
  const besideName = other?.kind === 'name' && !other.parenthesized && field?.name === timeDimension;
  return { ...clause, timeDimension, besideName };
}

async function subqueryOf(select: MetricsSelect, outer: Compilation): Promise<Subquery> {
  // In a rule, Rill ignores the name after FROM and reads the view that is being asked.
  if (!outer.isRule) {
    if (!sameName(select.view.name, outer.view.name))
      throw errorAt(outer, select.view, `a subquery must read the same metrics view, "${outer.view.name}"`);
    checkCase(select.view, outer.view.name, outer);
  }
  // The alias of a dimension is ignored here.
  const items = select.items.map((item) =>
    item.expression.kind === 'name' ? { ...item, alias: undefined } : item,
  );
  const columns = selectedColumns({ ...select, items }, outer);
  const [column] = columns;
  if (column?.role !== 'dimension' || columns.length > 1) {
    throw errorAt(outer, select, 'a subquery selects exactly one dimension; its HAVING may name any measure');
  }
  const { where, having, measures } = await filtersOf(select, columns, outer, true);
  return {
    kind: 'subquery',
    dimension: queryDimension(column),
    measures: [...measures].map((name) => ({ name })),
    where,
    having,
  };
}

/** Compiles the nodes one at a time, so that the error reported is always the first in the text. */
async function mapInOrder<Result>(
  nodes: readonly MetricsNode[],
  compile: (node: MetricsNode) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const node of nodes) results.push(await compile(node));
  return results;
}

function condition(op: Operator, ...operands: readonly Filter[]): Filter {
  return { kind: 'condition', op, operands };
}

function value(constant: Value): Filter {
  return { kind: 'value', value: constant };
}
