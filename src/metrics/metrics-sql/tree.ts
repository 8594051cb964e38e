import type { Grain } from '../../time/grain.ts';
import type { Decimal } from '../../base/values/result.ts';

/** Every node knows the offset of its first character. */
export interface HasOffset {
  readonly at: number;
  /** Set on an expression in parentheses, which Rill refuses in some places. */
  readonly parenthesized?: true;
}

export interface MetricsSelect extends HasOffset {
  readonly items: readonly MetricsItem[];
  readonly view: NameNode;
  readonly where: MetricsNode | undefined;
  readonly groupBy: (HasOffset & { readonly items: readonly MetricsNode[] | 'all' }) | undefined;
  readonly having: MetricsNode | undefined;
  readonly orderBy: readonly { readonly key: MetricsNode; readonly desc: boolean }[];
  readonly limit: number | undefined;
  readonly offset: number | undefined;
}

export interface MetricsItem {
  readonly expression: MetricsNode;
  readonly alias: NameNode | undefined;
}

export interface NameNode extends HasOffset {
  readonly kind: 'name';
  readonly name: string;
}

export interface CallNode extends HasOffset {
  readonly kind: 'call';
  /** The function's name, in lower case. */
  readonly name: string;
  readonly args: readonly MetricsNode[];
}

export type LiteralValue = null | number | bigint | string | Decimal;

export type ComparisonName = 'eq' | 'neq' | 'lt' | 'lte' | 'gt' | 'gte';

export type MetricsNode = NameNode | CallNode | (HasOffset & (Operand | Condition));

type Operand =
  | { readonly kind: 'literal'; readonly value: LiteralValue }
  | { readonly kind: 'interval'; readonly count: number; readonly grain: Grain }
  | { readonly kind: 'cast'; readonly operand: MetricsNode }
  | { readonly kind: 'sum'; readonly first: MetricsNode; readonly steps: readonly SumTerm[] };

export interface SumTerm {
  readonly sign: 1 | -1;
  readonly amount: MetricsNode;
}

type Condition =
  | { readonly kind: 'and' | 'or'; readonly operands: readonly MetricsNode[] }
  | {
      readonly kind: 'compare';
      readonly op: ComparisonName;
      readonly left: MetricsNode;
      readonly right: MetricsNode;
    }
  | (Test & { readonly kind: 'like'; readonly pattern: MetricsNode })
  | (Test & { readonly kind: 'between'; readonly low: MetricsNode; readonly high: MetricsNode })
  | (Test & { readonly kind: 'is'; readonly value: null | boolean })
  | (Test & { readonly kind: 'in_list'; readonly list: readonly MetricsNode[] })
  | (Test & { readonly kind: 'in_select'; readonly select: MetricsSelect });

const conditions = ['and', 'or', 'compare', 'like', 'between', 'is', 'in_list', 'in_select'];

export function isCondition(node: MetricsNode): boolean {
  return conditions.includes(node.kind);
}

interface Test {
  readonly subject: MetricsNode;
  readonly negated: boolean;
}
