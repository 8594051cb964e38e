// Which fields a caller sees, and on which of them Rill decides otherwise.
import { reportOf, type DifferenceReport } from '../base/differences/register.ts';
import { namesOf, sameName } from '../project/names.ts';
import type { FieldRule } from '../project/resource.ts';
import { inexactName } from '../project/views/policy-names.ts';
import type { Opening } from './claims.ts';

export interface FieldAccess {
  readonly hiddenFields: readonly string[];
  /** The fields that only one of Sluice and Rill hides, each with the report for a query that names it. */
  readonly disputedFields: ReadonlyMap<string, DifferenceReport>;
}

/** `rules` are those whose conditions hold, or undefined if the policy has no rule on fields at all. */
export function decideFields(
  fields: readonly string[],
  rules: readonly FieldRule[] | undefined,
  openings: readonly Opening[],
): FieldAccess {
  const hiddenFields: string[] = [];
  const disputedFields = new Map<string, DifferenceReport>();
  const queries = openings.flatMap(({ query }) => query ?? []);

  for (const field of fields) {
    const covering = (allow: boolean, covers: typeof coversInRill) =>
      rules?.find((rule) => rule.allow === allow && covers(rule, field));
    const [allowing, denying] = [covering(true, coversInAnyCase), covering(false, coversInAnyCase)];
    const isInQueries = queries.every((query) => query.fields.includes(field));
    const isInExplores =
      openings.length === 0 || openings.some(({ shown }) => shown?.includes(field) ?? true);

    const shows = isInQueries && isInExplores && (!rules || (!!allowing && !denying));
    const showsInRill =
      isInQueries &&
      !covering(false, coversInRill) &&
      (!rules || queries.length > 0 || !!covering(true, coversInRill));
    if (!shows) hiddenFields.push(field);
    if (shows === showsInRill) continue;

    const misspelt = shows ? allowing : denying;
    const report = misspelt
      ? misspeltName(misspelt, field)
      : reportOf(isInExplores ? 'transitive-fields' : 'explore-fields', undefined, `"${field}"`);
    disputedFields.set(field, report);
  }
  return { hiddenFields, disputedFields };
}

function coversInAnyCase({ fields }: FieldRule, field: string): boolean {
  return fields === 'all' || fields.some((name) => sameName(name, field));
}

function coversInRill({ fields, listed }: FieldRule, field: string): boolean {
  return fields === 'all' || (listed ? namesOf(listed) : fields).includes(field);
}

/** A rule that a program made has no list of names as written, so it is reported as a whole. */
function misspeltName(rule: FieldRule, field: string): DifferenceReport {
  return (
    inexactName(rule, field) ?? reportOf(rule.allow ? 'policy-include-case' : 'policy-name-case', rule.place)
  );
}
