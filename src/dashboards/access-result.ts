import { booleanType, listOf, stringType, type Result } from '../base/values/result.ts';
import { typeName } from '../project/resources.ts';
import { unrestricted, type Sight } from './sight.ts';

/** The kinds of resource that have a policy, in the order in which they are listed. */
export const guardedKinds = ['metrics_view', 'explore', 'canvas', 'api'] as const;

/** What one caller may see of one resource. */
export interface Access {
  readonly kind: (typeof guardedKinds)[number];
  readonly name: string;
  /** It is undefined if the caller is denied. */
  readonly sight: Sight | undefined;
}

const columns = [
  { name: 'type', type: stringType },
  { name: 'name', type: stringType },
  { name: 'allowed', type: booleanType },
  { name: 'hidden', type: listOf(stringType) },
  { name: 'row_filter', type: stringType },
];

/** Makes the rows of the `access` resolver. */
export function accessResult(listed: readonly Access[]): Result {
  const rank = ({ kind }: Access) => guardedKinds.indexOf(kind);
  const rows = listed
    .toSorted((a, b) => rank(a) - rank(b) || (a.name < b.name ? -1 : 1))
    .map(({ kind, name, sight }) => {
      const { hidden, rowFilter = null } = sight ?? unrestricted;
      return [typeName(kind), name, sight !== undefined, [...new Set(hidden)].sort(), rowFilter];
    });
  return { columns, rows };
}
