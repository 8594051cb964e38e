import { SluiceError, type ErrorCode } from '../base/errors.ts';
import { duckdbSyntax, quoteString } from '../sql/syntax.ts';

/** An error in the query, which learns its offset from the innermost node that it passes. */
export class Refusal extends SluiceError {
  declare offset: number | undefined;

  constructor(message: string, offset?: number, code?: ErrorCode) {
    super('request', message, { code, offset });
  }
}

function refusal(construct: string, advice: string | undefined): string {
  return `cannot translate ${construct} to DuckDB${advice ? `: ${advice}` : ''}`;
}

/** @param advice what the author can write instead */
export function refuse(construct: string, advice?: string, offset?: number): never {
  throw new Refusal(refusal(construct, advice), offset);
}

// Kept beside the tree, so that two nodes which mean the same are equal.
const offsets = new WeakMap<object, number>();

export function placed<Node extends object>(offset: number, node: Node): Node {
  offsets.set(node, offset);
  return node;
}

/** Gives the node's place to a refusal that has none. */
export function locating<T>(node: object, translate: () => T): T {
  try {
    return translate();
  } catch (error) {
    if (error instanceof Refusal) error.offset ??= offsets.get(node);
    throw error;
  }
}

/** A refusal that depends on the rows: SQL that stops the query where `condition` holds. */
export function refuseWhen(condition: string, construct: string, otherwise: string, advice?: string): string {
  return failWhen(condition, refusal(construct, advice), otherwise);
}

export function failWhen(condition: string, message: string, otherwise: string): string {
  return `CASE WHEN ${condition} THEN error(${quoteString(message, duckdbSyntax)}) ELSE ${otherwise} END`;
}

/** Looks up a user's word in a table of rules, where `constructor` is no entry. */
export function entry<T>(table: Readonly<Record<string, T>>, key: string): T | undefined {
  return Object.hasOwn(table, key) ? table[key] : undefined;
}
