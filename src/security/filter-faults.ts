import type { DifferenceId } from '../base/differences/register.ts';
import type { Syntax } from '../sql/syntax.ts';
import { endsInComment, significantTokens } from '../sql/tokens.ts';

/**
 * Finds why a rendered row filter breaks Rill's SQL, into which it is pasted as it stands. `isFirst` is true
 * if no filter before it has any text.
 */
export function filterFault(filter: string, syntax: Syntax, isFirst: boolean): DifferenceId | undefined {
  if (filter === '' && isFirst) return undefined;
  if (significantTokens(filter, syntax).length === 0) return 'row-filter-text';
  return endsInComment(filter, syntax) ? 'row-filter-comment' : undefined;
}
