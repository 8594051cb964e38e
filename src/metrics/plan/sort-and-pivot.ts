import { SluiceError } from '../../base/errors.ts';
import { didYouMean } from '../../base/text/nearest.ts';
import { namesOf } from '../../project/names.ts';
import { hiddenField } from '../policy.ts';
import type { MetricsQuery } from '../query.ts';
import { findField } from '../view/view.ts';
import { findNamed, type VisibleView } from './fields.ts';
import type { PlannedColumn, QueryPlan } from './plan.ts';

/** Finds the columns that a query pivots on and sorts by. */
export function planSortAndPivot(
  query: MetricsQuery,
  outputs: readonly PlannedColumn[],
  fields: VisibleView,
): Pick<QueryPlan, 'sort' | 'pivotOn'> {
  const { view, policy } = fields;
  const dimensions = outputs.filter((output) => output.field.kind === 'grouping');
  const pivotOn = (query.pivotOn ?? []).map((name) => find(dimensions, name, 'pivot on'));
  const sortable = pivotOn.length > 0 ? dimensions.filter((each) => !pivotOn.includes(each)) : outputs;
  return {
    pivotOn,
    sort: query.sort.map(({ name, desc }) => ({ output: find(sortable, name, 'sort by'), desc })),
  };

  function find(among: readonly PlannedColumn[], name: string, purpose: string): PlannedColumn {
    // Of two dimensions with one name, the last is the one that shows.
    const output = findNamed(fields, among.toReversed(), name);
    if (output) return output;
    const refuse = (why: string) => new SluiceError('request', `cannot ${purpose} "${name}"${why}`);
    if (findField(outputs, name)) throw refuse('; a pivot is on dimensions, and sorts by the remaining ones');

    const field = findField([...view.dimensions, ...view.measures], name);
    if (field && policy.hiddenFields.has(field.name)) throw hiddenField(name);
    const names = namesOf(among);
    throw refuse(`, which the query does not select${field ? '' : didYouMean(name, names)}`);
  }
}
