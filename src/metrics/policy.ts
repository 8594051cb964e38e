import type { DifferenceReport } from '../base/differences/register.ts';
import type { Observer } from '../base/events.ts';
import { SluiceError } from '../base/errors.ts';
import type { Named } from '../project/names.ts';
import type { Filter } from './query.ts';

/** What one caller may see of one view, once access has been granted. */
export interface Policy {
  /** Rendered SQL in the view's dialect. */
  readonly rowFilters: readonly string[];
  /** These come from the caller's extra rules. They may name hidden fields, and their subqueries see all rows. */
  readonly filters: readonly Filter[];
  /** The names are spelled as the view spells them. */
  readonly hiddenFields: ReadonlySet<string>;
  /** The fields that only one of Sluice and Rill hides, each with the report for a query that names it. */
  readonly disputedFields?: ReadonlyMap<string, DifferenceReport>;
  /** The reports on row filters that break Rill's SQL. */
  readonly filterFaults?: readonly DifferenceReport[];
  readonly observer?: Observer | undefined;
}

export const noPolicy: Policy = { rowFilters: [], filters: [], hiddenFields: new Set() };

export function visibleFields<Field extends Named>(fields: readonly Field[], policy: Policy): Field[] {
  return fields.filter((field) => !policy.hiddenFields.has(field.name));
}

/** Notes that a request names a field, and reports it if Rill would decide otherwise whether it shows. */
export function noteUse({ disputedFields, observer }: Policy, field: string): void {
  const report = disputedFields?.get(field);
  if (report) observer?.(report);
}

export function hiddenField(name: string): SluiceError {
  return new SluiceError('denied', `action not allowed: "${name}" is hidden from this caller`, {
    code: 'access_denied',
  });
}
