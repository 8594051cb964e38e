import type { DifferenceId } from '../base/differences/register.ts';
import { siblingIndexes } from '../sql/brackets.ts';
import type { Syntax } from '../sql/syntax.ts';
import { endsInComment, significantTokens } from '../sql/tokens.ts';

/**
 * Finds why a rendered row filter breaks Rill's SQL, into which it is pasted as it stands. `isFirst` is true
 * if no filter before it has any text.
 */
export function filterFault(filter: string, syntax: Syntax, isFirst: boolean): DifferenceId | undefined {
  if (filter === '' && isFirst) return undefined;
  const tokens = significantTokens(filter, syntax);
  if (tokens.length === 0) return 'row-filter-text';
  // The walk stops short of the end at a bracket that the filter did not open.
  if ([...siblingIndexes(tokens, -1)].at(-1) !== tokens.length) return 'row-filter-brackets';
  return endsInComment(filter, syntax) ? 'row-filter-comment' : undefined;
}
