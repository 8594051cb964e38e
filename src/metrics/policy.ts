import { SluiceError } from '../base/errors.ts';
import type { Named } from '../project/names.ts';
import type { Filter } from './query.ts';

/** What one caller may see of one view, once access has been granted. */
export interface Policy {
  /** Rendered SQL in the view's dialect. */
  readonly rowFilters: readonly string[];
  /** From the caller's extra rules. They are trusted: they may name hidden fields, and their subqueries see every row. */
  readonly filters: readonly Filter[];
  /** By the view's own spelling. */
  readonly hiddenFields: ReadonlySet<string>;
}

export const noPolicy: Policy = { rowFilters: [], filters: [], hiddenFields: new Set() };

export function visible<Field extends Named>(fields: readonly Field[], policy: Policy): Field[] {
  return fields.filter((field) => !policy.hiddenFields.has(field.name));
}

export function hiddenField(name: string): SluiceError {
  return new SluiceError('denied', `action not allowed: "${name}" is hidden from this caller`, {
    code: 'access_denied',
  });
}
