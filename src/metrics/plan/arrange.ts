import { SluiceError } from '../../base/errors.ts';
import { didYouMean } from '../../base/text/nearest.ts';
import { namesOf } from '../../project/names.ts';
import { hiddenField } from '../policy.ts';
import type { MetricsQuery } from '../query.ts';
import { named } from '../view/view.ts';
import type { Fields } from './fields.ts';
import type { Output, Plan } from './plan.ts';

/** Finds the columns that a query pivots on and sorts by. */
export function arrange(
  query: MetricsQuery,
  outputs: readonly Output[],
  { view, policy }: Fields,
): Pick<Plan, 'sort' | 'pivotOn'> {
  const dimensions = outputs.filter((output) => output.field.kind === 'grouping');
  const pivotOn = (query.pivotOn ?? []).map((name) => find(dimensions, name, 'pivot on'));
  const sortable = pivotOn.length > 0 ? dimensions.filter((each) => !pivotOn.includes(each)) : outputs;
  return {
    pivotOn,
    sort: query.sort.map(({ name, desc }) => ({ output: find(sortable, name, 'sort by'), desc })),
  };

  function find(among: readonly Output[], name: string, purpose: string): Output {
    const output = named(among, name);
    if (output) return output;
    const refuse = (why: string) => new SluiceError('request', `cannot ${purpose} "${name}"${why}`);
    if (named(outputs, name)) throw refuse('; a pivot is on dimensions, and sorts by the remaining ones');

    const field = named([...view.dimensions, ...view.measures], name);
    if (field && policy.hiddenFields.has(field.name)) throw hiddenField(name);
    const names = namesOf(among);
    throw refuse(`, which the query does not select${field ? '' : didYouMean(name, names)}`);
  }
}
