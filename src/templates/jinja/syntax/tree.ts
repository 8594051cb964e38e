import type { Place } from '../../../base/errors.ts';

export interface ArgumentNodes {
  readonly positional: readonly JinjaNode[];
  readonly named: readonly (readonly [string, JinjaNode])[];
}

/** A filter or a test, with what it is given besides its subject. */
export interface FilterCall extends ArgumentNodes {
  readonly name: string;
}

export type JinjaNode =
  | { readonly type: 'literal'; readonly value: null | boolean | bigint | number | string }
  | { readonly type: 'name'; readonly name: string }
  | { readonly type: 'list' | 'tuple'; readonly items: readonly JinjaNode[] }
  | { readonly type: 'dict'; readonly entries: readonly (readonly [JinjaNode, JinjaNode])[] }
  | { readonly type: 'member'; readonly subject: JinjaNode; readonly key: JinjaNode }
  | { readonly type: 'slice'; readonly subject: JinjaNode; readonly bounds: readonly JinjaNode[] }
  | ({ readonly type: 'call'; readonly subject: JinjaNode } & ArgumentNodes)
  | ({ readonly type: 'filter' | 'test'; readonly subject: JinjaNode } & FilterCall)
  | { readonly type: 'not'; readonly subject: JinjaNode }
  | {
      readonly type: 'binary';
      readonly operator: string;
      readonly left: JinjaNode;
      readonly right: JinjaNode;
    }
  | {
      readonly type: 'choice';
      readonly condition: JinjaNode;
      readonly value: JinjaNode;
      readonly otherwise: JinjaNode | undefined;
    };

export interface Macro {
  readonly name: string;
  readonly parameters: readonly (readonly [name: string, fallback: JinjaNode | undefined])[];
  readonly body: JinjaBody;
  /** Whether its body reads `varargs` or `kwargs`. */
  readonly takesMore: boolean;
}

export type JinjaBody = readonly JinjaStatement[];

export interface IfBranch {
  readonly place: Place;
  readonly condition: JinjaNode;
  readonly body: JinjaBody;
}

export type JinjaStatement = { readonly place: Place } & Action;

/** What a statement does, apart from where it stands. */
export type Action =
  | { readonly type: 'text'; readonly text: string }
  | { readonly type: 'print' | 'do' | 'include'; readonly value: JinjaNode }
  | { readonly type: 'if'; readonly branches: readonly IfBranch[]; readonly otherwise: JinjaBody }
  | {
      readonly type: 'for';
      readonly target: JinjaNode;
      readonly items: JinjaNode;
      readonly condition: JinjaNode | undefined;
      readonly body: JinjaBody;
      readonly otherwise: JinjaBody;
    }
  | { readonly type: 'break' | 'continue' }
  | { readonly type: 'set'; readonly target: JinjaNode; readonly value: JinjaNode }
  /** A `set` block, or with no target a `filter` block. */
  | {
      readonly type: 'capture';
      readonly target: JinjaNode | undefined;
      readonly filters: readonly FilterCall[];
      readonly body: JinjaBody;
    }
  | { readonly type: 'with'; readonly bindings: ArgumentNodes['named']; readonly body: JinjaBody }
  | { readonly type: 'macro'; readonly macro: Macro }
  | { readonly type: 'call'; readonly call: JinjaNode & { type: 'call' }; readonly caller: Macro }
  /** A name of undefined stands for the whole file. */
  | {
      readonly type: 'import';
      readonly value: JinjaNode;
      readonly names: readonly (readonly [name: string | undefined, as: string])[];
    };

export interface Template {
  readonly body: JinjaBody;
  readonly branches: readonly Place[];
  /** Each call of a function by its name, with a string as its first argument: `source("orders")`. */
  readonly calls: readonly { readonly name: string; readonly argument: string; readonly place: Place }[];
}
