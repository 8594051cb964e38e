import type { Place } from '../../../base/errors.ts';

export interface Arguments {
  readonly positional: readonly Expression[];
  readonly named: readonly (readonly [string, Expression])[];
}

/** A filter or a test, with what it is given besides its subject. */
export interface Application extends Arguments {
  readonly name: string;
}

export type Expression =
  | { readonly type: 'literal'; readonly value: null | boolean | bigint | number | string }
  | { readonly type: 'name'; readonly name: string }
  | { readonly type: 'list' | 'tuple'; readonly items: readonly Expression[] }
  | { readonly type: 'dict'; readonly entries: readonly (readonly [Expression, Expression])[] }
  | { readonly type: 'member'; readonly subject: Expression; readonly key: Expression }
  | { readonly type: 'slice'; readonly subject: Expression; readonly bounds: readonly Expression[] }
  | ({ readonly type: 'call'; readonly subject: Expression } & Arguments)
  | ({ readonly type: 'filter' | 'test'; readonly subject: Expression } & Application)
  | { readonly type: 'not'; readonly subject: Expression }
  | {
      readonly type: 'binary';
      readonly operator: string;
      readonly left: Expression;
      readonly right: Expression;
    }
  | {
      readonly type: 'choice';
      readonly condition: Expression;
      readonly value: Expression;
      readonly otherwise: Expression | undefined;
    };

export interface Macro {
  readonly name: string;
  readonly parameters: readonly (readonly [name: string, fallback: Expression | undefined])[];
  readonly body: Body;
  /** Whether its body reads `varargs` or `kwargs`. */
  readonly takesMore: boolean;
}

export type Body = readonly Statement[];

/** An `if` or an `elif`. */
export interface Branch {
  readonly place: Place;
  readonly condition: Expression;
  readonly body: Body;
}

export type Statement = { readonly place: Place } & Action;

export type Action =
  | { readonly type: 'text'; readonly text: string }
  | { readonly type: 'print' | 'do' | 'include'; readonly value: Expression }
  | { readonly type: 'if'; readonly branches: readonly Branch[]; readonly otherwise: Body }
  | {
      readonly type: 'for';
      readonly target: Expression;
      readonly items: Expression;
      readonly condition: Expression | undefined;
      readonly body: Body;
      readonly otherwise: Body;
    }
  | { readonly type: 'break' | 'continue' }
  | { readonly type: 'set'; readonly target: Expression; readonly value: Expression }
  /** A `set` block, or with no target a `filter` block. */
  | {
      readonly type: 'capture';
      readonly target: Expression | undefined;
      readonly filters: readonly Application[];
      readonly body: Body;
    }
  | { readonly type: 'with'; readonly bindings: Arguments['named']; readonly body: Body }
  | { readonly type: 'macro'; readonly macro: Macro }
  | { readonly type: 'call'; readonly call: Expression & { type: 'call' }; readonly caller: Macro }
  /** A name of undefined stands for the whole file. */
  | {
      readonly type: 'import';
      readonly value: Expression;
      readonly names: readonly (readonly [name: string | undefined, as: string])[];
    };

export interface Template {
  readonly body: Body;
  /** The place of each `if` and `elif`, as `reached` events have it. */
  readonly branches: readonly Place[];
  /** Each call of a function by its name, with a string as its first argument: `source("orders")`. */
  readonly calls: readonly { readonly name: string; readonly argument: string; readonly place: Place }[];
}
