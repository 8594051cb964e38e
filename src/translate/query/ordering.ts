import type { DialectRules } from '../dialect.ts';
import type { OrderTerm } from '../parse/tree.ts';

/** One term of ORDER BY, with the place that the source gives to NULL. */
export function orderTerm(
  key: string,
  { descending, nullsFirst }: Omit<OrderTerm, 'key'>,
  { nulls }: DialectRules,
): string {
  const first = nullsFirst ?? (nulls !== 'last' && descending === (nulls === 'high'));
  return `${key} ${descending ? 'DESC' : 'ASC'} NULLS ${first ? 'FIRST' : 'LAST'}`;
}

/** A clause, or nothing if it has no terms. */
export function clause(keywords: string, terms: readonly (string | undefined)[]): string {
  const present = terms.filter((term) => term !== undefined);
  return present.length > 0 ? ` ${keywords} ${present.join(', ')}` : '';
}
