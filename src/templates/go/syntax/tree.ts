/** Every node has `at`, its offset in the template's text. */
export type Operand =
  | { readonly type: 'literal'; readonly at: number; readonly value: string | boolean | bigint | number }
  | { readonly type: 'nil'; readonly at: number }
  | { readonly type: 'dot'; readonly at: number }
  | { readonly type: 'variable'; readonly at: number; readonly name: string }
  | { readonly type: 'function'; readonly at: number; readonly name: string }
  | { readonly type: 'group'; readonly at: number; readonly pipeline: Pipeline }
  | Fields;

export interface Fields {
  readonly type: 'fields';
  readonly at: number;
  readonly of: Operand;
  readonly names: readonly string[];
}

export interface Command {
  readonly head: Operand;
  readonly operands: readonly Operand[];
}

export interface Pipeline {
  readonly variables: readonly string[];
  /** `=` rather than `:=`. */
  readonly assigns: boolean;
  readonly commands: readonly Command[];
}

export interface Block {
  readonly type: 'if' | 'with' | 'range';
  readonly at: number;
  readonly pipeline: Pipeline;
  readonly body: readonly Node[];
  readonly otherwise: readonly Node[];
}

export type Node =
  | { readonly type: 'text'; readonly at: number; readonly text: string }
  | { readonly type: 'action'; readonly at: number; readonly pipeline: Pipeline }
  | {
      readonly type: 'template';
      readonly at: number;
      readonly name: string;
      readonly pipeline: Pipeline | undefined;
    }
  | { readonly type: 'break' | 'continue'; readonly at: number }
  | Block;

export interface Template {
  readonly body: readonly Node[];
  readonly definitions: ReadonlyMap<string, readonly Node[]>;
  /** Each function that it names, with the offset of the first mention. */
  readonly functions: ReadonlyMap<string, number>;
}

export function isBlock(node: Node): node is Block {
  return 'body' in node;
}
