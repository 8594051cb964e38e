// The terms of GROUP BY, ORDER BY and DISTINCT ON.
import type { ClauseName, DialectRules } from '../dialect.ts';
import {
  someNode,
  type ParsedCall,
  type QueryNode,
  type ParsedSelect,
  type ValueItem,
} from '../parse/tree.ts';
import { refuse } from '../refusal.ts';
import { keyOf } from '../values/compare.ts';
import { widen } from '../values/convert.ts';
import { typedAs, type Typed } from '../values/typed.ts';
import { isAggregateOrWindow } from './aggregate-call.ts';
import { translateExpression } from './expression.ts';
import type { OutputItem } from './items.ts';
import { clause } from './ordering.ts';
import { fingerprint, isNamed, type QueryScope } from './scope.ts';

/** A value as a key. A constant is cast, since DuckDB reads a bare number as a position and refuses others. */
export function asKey(value: Typed, { dialect }: QueryScope): string {
  if (value.kind === 'null') return 'CAST(NULL AS INTEGER)';
  return keyOf(value.constant === undefined ? value : widen(value), dialect);
}

export function hasCall(tree: unknown, test: (call: ParsedCall) => boolean): boolean {
  const isCall = (node: object): node is ParsedCall => 'kind' in node && node.kind === 'call';
  return someNode(tree, (node) => ('body' in node ? 'skip' : isCall(node) && test(node)));
}

/** The keys of GROUP BY ALL: the positions of the items that read a column and aggregate none. */
export function plainItems(items: readonly ValueItem[], dialect: DialectRules): QueryNode[] {
  return items.flatMap(({ value }, at): QueryNode[] => {
    const aggregates = hasCall(value, (call) => isAggregateOrWindow(call, dialect));
    const reads = someNode(
      value,
      (node) => 'kind' in node && (node.kind === 'column' || node.kind === 'expanded'),
    );
    return reads && !aggregates ? [{ kind: 'number', text: String(at + 1) }] : [];
  });
}

/** The output that a term of ORDER BY or GROUP BY stands for: by position, by name, or by being the same. */
export function outputAt(
  node: QueryNode,
  outputs: readonly OutputItem[],
  scope: QueryScope,
  name: ClauseName,
): number | undefined {
  if (node.kind === 'number')
    return outputs[Number(node.text) - 1] ? Number(node.text) - 1 : refuse(`${name} ${node.text}`);
  // A placeholder is ambiguous here: it is a constant if it is bound, but a position if a client writes it in.
  if (node.kind === 'parameter') refuse(`${name} a placeholder`);
  if (name === 'GROUP BY') return undefined;
  const prints = outputs.map(({ item }) => fingerprint(item.value, scope));
  if (node.kind === 'column' && !node.table) {
    const named = outputs.flatMap((output, at) =>
      isNamed(output.name, node.name, scope.dialect) ? [at] : [],
    );
    if (new Set(named.map((at) => prints[at])).size > 1)
      refuse(`the ambiguous name ${node.name.text} in ORDER BY`);
    if (named.length > 0) return named[0];
  }
  const items = outputs.map(({ item }) => item);
  const at = prints.indexOf(fingerprint(node, { ...scope, aliases: { clause: name, items } }));
  return at < 0 ? undefined : at;
}

export function translateGroupBy(
  groupBy: readonly QueryNode[],
  subtotals: ParsedSelect['subtotals'],
  outputs: readonly OutputItem[],
  scope: QueryScope,
): { sql: string; values: Map<string, Typed> } {
  const values = new Map<string, Typed>();
  const keys = groupBy.map((term) => {
    const item = outputs[outputAt(term, outputs, scope, 'GROUP BY') ?? -1]?.item;
    const [node, where] = item ? [item.value, { ...scope, aliases: undefined }] : [term, scope];
    const value = translateExpression(node, where);
    const key = asKey(value, scope);
    // DuckDB cannot always tell that a long expression is the key, and a collated key is not the value.
    const direct = subtotals !== undefined || (key === value.sql && !/\b(lambda|SELECT)\b|\$/.test(key));
    if (value.constant === undefined || subtotals) {
      values.set(
        fingerprint(node, where),
        direct
          ? { ...value, sql: key, constant: undefined }
          : { ...typedAs(value, `first(${value.sql})`), stored: value.stored },
      );
    }
    return key;
  });
  if (subtotals && scope.dialect.weaklyTyped) refuse(subtotals);
  return { values, sql: clause('GROUP BY', subtotals ? [`${subtotals} (${keys.join(', ')})`] : keys) };
}
