import { fieldNamed, findSelected, type ResultField } from './columns.ts';
import { findName, nearestName, errorAt, type Compilation } from './scope.ts';
import type { MetricsNode, NameNode } from './tree.ts';

export interface FilterClause extends Compilation {
  readonly keyword: 'WHERE' | 'HAVING';
  readonly isSubquery: boolean;
  readonly columns: readonly ResultField[];
  readonly measures: Set<string>;
}

/** The column or field that an operand stands for. It is undefined if the operand is a value. */
export function operandField(operand: MetricsNode, clause: FilterClause): ResultField | undefined {
  if (operand.kind === 'cast') {
    const field = operandField(operand.operand, clause);
    if (!field || timeDimensionOf(field, clause) !== undefined) return field;
    throw errorAt(clause, operand, `"${field.name}" is not a time dimension; cast it in the metrics view`);
  }
  const selected = findSelected(operand, clause.columns, clause);
  if (selected && operand.kind === 'call') clause.scope.differs('sql-trunc-filter', operand.at);
  const field = selected ?? (operand.kind === 'name' ? unselectedField(operand, clause) : undefined);
  if (field?.role === 'dimension' && clause.keyword === 'HAVING' && clause.isSubquery)
    clause.scope.differs('sql-subquery', operand.at);
  if (field?.role !== 'measure') return field;
  if (clause.keyword === 'WHERE')
    throw errorAt(clause, operand, `"${field.name}" is a measure; filter it with HAVING`);
  clause.measures.add(field.name);
  return field;
}

export function timeDimensionOf(field: ResultField, { view }: Compilation): string | undefined {
  return field.floor?.dimension ?? findName(view.timeDimensions, field.name);
}

function unselectedField(name: NameNode, clause: FilterClause): ResultField {
  const { keyword, columns, view } = clause;
  const field = fieldNamed(name, clause);
  if (!field) {
    const visible = [...columns.map((column) => column.name), ...view.dimensions, ...view.measures];
    const hint = clause.sql[name.at] === '"' ? ' (text takes single quotes)' : '';
    throw errorAt(
      clause,
      name,
      `unknown field "${name.name}" in ${keyword}${hint}${nearestName(name.name, visible)}`,
    );
  }
  // A measure has one value in each row of the result, selected or not. A dimension may have many.
  if (keyword === 'HAVING' && field.role === 'dimension') {
    throw errorAt(
      clause,
      name,
      `HAVING names the dimension "${field.name}", which is not selected; filter it with WHERE`,
    );
  }
  return field;
}
