import { SluiceError, type ErrorCode } from '../base/errors.ts';
import { duckdbSyntax, quoteString } from '../sql/syntax.ts';

/** Says what cannot be translated. It takes its offset from the innermost node that it is thrown through. */
export class TranslationError extends SluiceError {
  declare offset: number | undefined;

  constructor(message: string, offset?: number, code?: ErrorCode, missingColumn?: string) {
    super('request', message, { code, offset, missingColumn });
  }
}

function refusal(construct: string, advice: string | undefined): string {
  return `cannot translate ${construct} to DuckDB${advice ? `: ${advice}` : ''}`;
}

/** Throws a `TranslationError` about a construct. `advice` says what the author can write instead. */
export function refuse(construct: string, advice?: string, offset?: number): never {
  throw new TranslationError(refusal(construct, advice), offset);
}

export function refuseUnknownColumn(name: string, written = name): never {
  const message = refusal(`the unknown column ${written}`, undefined);
  throw new TranslationError(message, undefined, undefined, name);
}

// Offsets are kept outside the tree, so that two nodes which mean the same are equal.
const offsets = new WeakMap<object, number>();

export function atOffset<Node extends object>(offset: number, node: Node): Node {
  offsets.set(node, offset);
  return node;
}

/** Runs `translate`, and gives the node's offset to a `TranslationError` that has none. */
export function blamingNode<T>(node: object, translate: () => T): T {
  try {
    return translate();
  } catch (error) {
    if (error instanceof TranslationError) error.offset ??= offsets.get(node);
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

/** Looks up a user's word in a table of rules, without finding inherited keys such as `constructor`. */
export function ownEntry<T>(table: Readonly<Record<string, T>>, key: string): T | undefined {
  return Object.hasOwn(table, key) ? table[key] : undefined;
}
