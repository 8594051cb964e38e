import type { Grain } from '../../time/grain.ts';
import type { Decimal } from '../../base/values/decimal.ts';

/** Every node knows the offset of its first character. */
export interface Located {
  readonly at: number;
}

export interface Select extends Located {
  readonly items: readonly SelectItem[];
  readonly view: Name;
  readonly where: Expression | undefined;
  readonly groupBy: (Located & { readonly items: readonly Expression[] | 'all' }) | undefined;
  readonly having: Expression | undefined;
  readonly orderBy: readonly { readonly key: Expression; readonly desc: boolean }[];
  readonly limit: number | undefined;
  readonly offset: number | undefined;
}

export interface SelectItem {
  readonly expression: Expression;
  readonly alias: Name | undefined;
}

export interface Name extends Located {
  readonly kind: 'name';
  readonly name: string;
}

export interface Call extends Located {
  readonly kind: 'call';
  /** In lower case. */
  readonly name: string;
  readonly args: readonly Expression[];
}

export type Literal = null | boolean | number | bigint | string | Decimal;

export type Comparison = 'eq' | 'neq' | 'lt' | 'lte' | 'gt' | 'gte';

export type Expression = Name | Call | (Located & (Operand | Condition));

type Operand =
  | { readonly kind: 'literal'; readonly value: Literal }
  | { readonly kind: 'interval'; readonly count: number; readonly grain: Grain }
  | { readonly kind: 'cast'; readonly operand: Expression }
  | { readonly kind: 'sum'; readonly first: Expression; readonly steps: readonly Step[] };

export interface Step {
  readonly sign: 1 | -1;
  readonly amount: Expression;
}

type Condition =
  | { readonly kind: 'and' | 'or'; readonly operands: readonly Expression[] }
  | {
      readonly kind: 'compare';
      readonly op: Comparison;
      readonly left: Expression;
      readonly right: Expression;
    }
  | (Test & { readonly kind: 'like'; readonly pattern: Expression })
  | (Test & { readonly kind: 'between'; readonly low: Expression; readonly high: Expression })
  | (Test & { readonly kind: 'is'; readonly value: null | boolean })
  | (Test & { readonly kind: 'in_list'; readonly list: readonly Expression[] })
  | (Test & { readonly kind: 'in_select'; readonly select: Select });

interface Test {
  readonly subject: Expression;
  readonly negated: boolean;
}
