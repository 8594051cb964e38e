import { duckdbSyntax, quoteName } from '../../sql/syntax.ts';
import type { ParsedJoin, Identifier, FromSource } from '../parse/tree.ts';
import { blamingNode, refuse, refuseUnknownColumn } from '../refusal.ts';
import { compare } from '../values/compare.ts';
import { storedColumn } from '../values/constants.ts';
import { toCondition, unify } from '../values/convert.ts';
import { series } from '../values/intervals.ts';
import { typedAs } from '../values/typed.ts';
import { translateExpression } from './expression.ts';
import {
  findColumn,
  isNamed,
  type QueryContext,
  type NamedValue,
  type QueryOutput,
  type QueryScope,
  type ScopeColumn,
} from './scope.ts';

/** The text after FROM, and the columns that it brings into scope. */
export function translateFrom(
  joins: readonly ParsedJoin[],
  environment: QueryContext,
): { sql: string; scope: QueryScope } {
  const empty: QueryScope = {
    ...environment,
    columns: [],
    windows: [],
    aliases: undefined,
    groups: undefined,
    insideAggregate: false,
  };
  let sql = '';
  let columns: readonly ScopeColumn[] = [];
  for (const join of joins) {
    const before = { ...empty, columns };
    const source = blamingNode(join.source, () => translateSource(join.source, before));
    const shared = blamingNode(join, () => joinUsing(join, before, { ...empty, columns: source.columns }));
    columns = shared.columns;
    const on =
      join.on && toCondition(translateExpression(join.on, { ...empty, columns }), environment.dialect);
    const condition = on ?? (shared.conditions.join(' AND ') || 'TRUE');
    if (sql === '') sql = ` FROM ${source.sql}`;
    else if (join.kind === 'CROSS' && condition === 'TRUE') sql += ` CROSS JOIN ${source.sql}`;
    else sql += ` ${join.kind === 'CROSS' ? 'INNER' : join.kind} JOIN ${source.sql} ON ${condition}`;
  }
  return { sql, scope: { ...empty, columns } };
}

/** Rewrites USING as ON, so that the source database's way of comparing applies. */
function joinUsing(
  { kind, using }: ParsedJoin,
  left: QueryScope,
  right: QueryScope,
): { columns: ScopeColumn[]; conditions: string[] } {
  const { dialect } = left;
  const pairs = using.map((name) => {
    const find = (side: QueryScope) =>
      side.columns[findColumn({ table: undefined, name }, side) ?? -1] ??
      refuseUnknownColumn(name.text, `${name.text} in USING`);
    return { first: find(left), second: find(right) };
  });
  const merged = pairs.map(({ first, second }): ScopeColumn => {
    const { type, values } = unify([first.value, second.value], dialect, 'USING');
    const [a, b] = values.map((value) => value.sql);
    const sql = kind === 'FULL' ? `coalesce(${a}, ${b})` : kind === 'RIGHT' ? b : a;
    return {
      name: first.name,
      table: undefined,
      value: { ...typedAs(type, sql ?? ''), stored: first.value.stored },
    };
  });
  const rest = [...left.columns, ...right.columns].flatMap((column) => {
    const at = pairs.findIndex(({ first, second }) => column === first || column === second);
    if (at < 0) return [column];
    // SQLite leaves a shared column in its place, where the standard puts it first.
    const inPlace = dialect.dynamicallyTyped && column === pairs[at]?.first ? merged.slice(at, at + 1) : [];
    return [...inPlace, { ...column, hidden: true }];
  });
  return {
    columns: dialect.dynamicallyTyped ? rest : [...merged, ...rest],
    conditions: pairs.map(({ first, second }) => compare('=', first.value, second.value, dialect).sql),
  };
}

/** Translates one source after FROM. `environment` holds the columns of the sources before it. */
function translateSource(
  source: FromSource,
  environment: QueryScope,
): { sql: string; columns: ScopeColumn[] } {
  const { dialect } = environment;
  const alias = environment.freshName();
  const label = source.alias ?? (source.kind === 'table' ? source.name : undefined);
  const named = (sql: string, columns: readonly NamedValue[], merged = false) => ({
    sql: `${sql} AS ${alias}`,
    columns: rename(columns, source.columns, environment).map((column) => ({
      ...column,
      table: label && dialect.spell(label),
      merged,
    })),
  });
  if (source.kind === 'query') {
    const relation = environment.subquery(
      source.query,
      source.lateral ? { ...environment, outer: environment } : environment,
    );
    return named(`(${relation.sql})`, columnsOf(relation, alias), relation.merged);
  }
  if (source.kind === 'series') {
    const { sql, type } = series(
      source.args.map((each) => translateExpression(each, environment)),
      dialect,
    );
    const name = label ? dialect.spell(label) : 'generate_series';
    return named(`(SELECT unnest(${sql}) AS c1)`, [{ name, value: typedAs(type, `${alias}.c1`) }]);
  }
  const common = environment.commonTables.findLast(({ name }) => isNamed(name, source.name, dialect));
  if (common) return named(common.sql, columnsOf(common, alias), common.merged);
  const stored =
    environment.tables(source.name.text) ??
    refuse(`the table ${source.name.text}, which is not in the data lake,`);
  const columns = stored.map(({ name, type }) => ({
    name,
    value: storedColumn(`${alias}.${quoteName(name, duckdbSyntax)}`, type, dialect),
  }));
  return named(quoteName(source.name.text, duckdbSyntax), columns);
}

export function columnsOf(relation: QueryOutput, alias: string): NamedValue[] {
  return relation.columns.map(({ name, value }, at) => ({
    name,
    value: { ...typedAs(value, `${alias}.c${at + 1}`), stored: value.stored },
  }));
}

export function rename(
  columns: readonly NamedValue[],
  names: readonly Identifier[],
  { dialect }: QueryContext,
): NamedValue[] {
  if (names.length > columns.length) refuse('more column names than columns');
  return columns.map((column, at) => (names[at] ? { ...column, name: dialect.spell(names[at]) } : column));
}
