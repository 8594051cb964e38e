/** A word of a command. Like every node it has `at`, its offset in the template's text. */
export type Operand =
  | { readonly type: 'literal'; readonly at: number; readonly value: string | boolean | bigint | number }
  | { readonly type: 'nil'; readonly at: number }
  | { readonly type: 'dot'; readonly at: number }
  | { readonly type: 'variable'; readonly at: number; readonly name: string }
  | { readonly type: 'function'; readonly at: number; readonly name: string }
  | { readonly type: 'group'; readonly at: number; readonly pipeline: Pipeline }
  | FieldChain;

/** A chain of field reads, such as `.user.email` or `$row.name`. */
export interface FieldChain {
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
  /** Whether the variables are assigned with `=`, and not declared with `:=`. */
  readonly assigns: boolean;
  readonly commands: readonly Command[];
}

export interface BlockNode {
  readonly type: 'if' | 'with' | 'range';
  readonly at: number;
  readonly pipeline: Pipeline;
  readonly body: readonly Node[];
  readonly otherwise: readonly Node[];
}

export type Node =
  | { readonly type: 'text'; readonly at: number; readonly text: string }
  | { readonly type: 'action'; readonly at: number; readonly pipeline: Pipeline }
  | { readonly type: 'template'; readonly at: number; readonly name: string; readonly pipeline?: Pipeline }
  | { readonly type: 'break' | 'continue'; readonly at: number }
  | BlockNode;

export interface GoTemplate {
  readonly body: readonly Node[];
  readonly definitions: ReadonlyMap<string, readonly Node[]>;
  /** Each function that the template names, with the offset of its first mention. */
  readonly functions: ReadonlyMap<string, number>;
}

export function isBlock(node: Node): node is BlockNode {
  return 'body' in node;
}
