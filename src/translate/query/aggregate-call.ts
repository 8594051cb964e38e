import type { DialectRules } from '../dialect.ts';
import type { ParsedCall, QueryNode, OrderTerm, Window } from '../parse/tree.ts';
import { ownEntry, refuse } from '../refusal.ts';
import { keyOf } from '../values/compare.ts';
import { toCondition } from '../values/convert.ts';
import type { Typed } from '../values/typed.ts';
import { aggregates, standardAggregates } from './aggregates.ts';
import { clause, orderTerm } from './ordering.ts';
import { isNamed, type QueryScope } from './scope.ts';
import { windowFunctions } from './window-functions.ts';

type Translate = (node: QueryNode, scope: QueryScope) => Typed;

function aggregateName({ name }: ParsedCall, dialect: DialectRules): string | undefined {
  return standardAggregates.includes(name) ? name : ownEntry(dialect.aggregates, name);
}

export function isAggregate(call: ParsedCall, dialect: DialectRules): boolean {
  // SQLite's MIN and MAX of several arguments are plain functions.
  const plain = call.args.length > 1 && ownEntry(dialect.functions, call.name) !== undefined;
  return !call.over && !plain && aggregateName(call, dialect) !== undefined;
}

export function isAggregateOrWindow(call: ParsedCall, dialect: DialectRules): boolean {
  return call.over !== undefined || isAggregate(call, dialect);
}

export function translateAggregate(call: ParsedCall, scope: QueryScope, translate: Translate): Typed {
  const { dialect } = scope;
  const name = `${call.name.toUpperCase()}()`;
  const rule =
    ownEntry(aggregates, aggregateName(call, dialect) ?? '') ??
    ownEntry(windowFunctions, call.name) ??
    refuse(`the window function ${name}`);
  const inner: QueryScope = call.over ? scope : { ...scope, groups: undefined, insideAggregate: true };
  const value = (node: QueryNode) => translate(node, inner);
  const sorted = (order: readonly OrderTerm[]) =>
    clause(
      'ORDER BY',
      order.map((each) => orderTerm(keyOf(value(each.key), dialect), each, dialect)),
    );

  const args = call.args.map(value);
  if (args.length < rule.arity[0] || args.length > rule.arity[1])
    refuse(`${name} with ${args.length} arguments`);
  if (call.order?.length && (!rule.ordered || call.over)) refuse(`ORDER BY in ${name}`);
  let suffix = call.filter ? ` FILTER (WHERE ${toCondition(value(call.filter), dialect)})` : '';
  if (call.over) {
    const { partition, order, frame } = inherit(call.over, scope);
    if (!frame && dialect.wholePartitionFrames && /^(last|nth)_value$/.test(call.name))
      refuse(`${name} without a frame`);
    const keys = partition.map((each) => keyOf(value(each), dialect));
    suffix += ` OVER (${`${clause('PARTITION BY', keys)}${sorted(order)} ${frame ?? ''}`.trim()})`;
  }
  return rule.translate({
    name,
    args,
    dialect,
    separator: call.separator && value(call.separator),
    distinct: call.distinct === true,
    order: (call.order ?? []).map((each) => ({ ...each, value: value(each.key) })),
    apply: (callee, list) => `${callee}(${call.distinct ? 'DISTINCT ' : ''}${list})${suffix}`,
    applyToAll: (callee, list) => `${callee}(${list})${suffix}`,
  });
}

function inherit(window: Window, scope: QueryScope): Window {
  const { base } = window;
  if (!base) return window;
  const at = scope.windows.findIndex(({ name }) => isNamed(scope.dialect.spell(name), base, scope.dialect));
  const named = scope.windows[at] ?? refuse(`the unknown window ${base.text}`);
  const { partition, order, frame } = inherit(named.window, {
    ...scope,
    windows: scope.windows.slice(0, at),
  });
  return {
    base: undefined,
    partition,
    order: window.order.length > 0 ? window.order : order,
    frame: window.frame ?? frame,
  };
}
