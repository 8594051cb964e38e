import { SluiceError } from '../../base/errors.ts';
import { didYouMean } from '../../base/text/nearest.ts';
import { namesOf, type Named } from '../../project/names.ts';
import { hiddenField, noteUse, type Policy, visibleFields } from '../policy.ts';
import { holdsTimes, findField, type View, type ViewDimension, type ViewMeasure } from '../view/view.ts';
import type { Dialect } from '../../sql/dialect.ts';
import type { Grain } from '../../time/grain.ts';
import type { Report } from '../differences/report.ts';
import { refuse } from './checks.ts';

/** A view with one caller's policy. Every name in a query is found through it, so hidden fields stay hidden. */
export interface VisibleView {
  readonly view: View;
  readonly policy: Policy;
  readonly report?: Report | undefined;
}

/** What a query is planned with. */
export interface Planner extends VisibleView {
  readonly dialect: Dialect;
  /** Set for a filter that limits what a caller may see, where a looser match would open more rows. */
  readonly isRule?: boolean;
  /** Chooses the grain that `grain: auto` stands for on a time dimension. */
  readonly autoGrain?: ((dimension: ViewDimension) => Grain) | undefined;
}

/** Finds a field or a column by its name in any case, and reports a case in which Rill would not find it. */
export function findNamed<Field extends Named>(
  fields: VisibleView,
  among: readonly Field[],
  name: string,
): Field | undefined {
  const field = findField(among, name);
  if (field) checkCase(fields, name, field);
  return field;
}

function checkCase({ report }: VisibleView, written: string, { name }: Named): void {
  if (written !== name) report?.('name-case', `"${written}" for "${name}"`);
}

export function findDimension(fields: VisibleView, name: string): ViewDimension {
  return find(fields, name, 'dimension', fields.view.dimensions, fields.view.measures);
}

export function findMeasure(fields: VisibleView, name: string): ViewMeasure {
  return find(fields, name, 'measure', fields.view.measures, fields.view.dimensions);
}

export function findTimeDimension(fields: VisibleView, name: string | undefined): ViewDimension {
  const { view } = fields;
  const dimension = name ? findDimension(fields, name) : view.timeDimension;
  if (!dimension) {
    refuse(`metrics view "${view.name}" has no timeseries; name a time_dimension`);
  }
  if (holdsTimes(dimension)) return dimension;
  const type = dimension.unnest ? 'list' : dimension.valueType.kind;
  refuse(`dimension "${dimension.name}" is not a time dimension: its type is ${type}`);
}

function find<Field extends Named>(
  fields: VisibleView,
  name: string,
  kind: string,
  candidates: readonly Field[],
  otherKind: readonly Named[],
): Field {
  const { view, policy } = fields;
  const field = findField(candidates, name);
  if (field) noteUse(policy, field.name);
  if (field && policy.hiddenFields.has(field.name)) throw hiddenField(name);
  if (field) {
    checkCase(fields, name, field);
    return field;
  }

  const hint = findField(visibleFields(otherKind, policy), name)
    ? `; it is a ${kind === 'measure' ? 'dimension' : 'measure'}`
    : didYouMean(name, namesOf(visibleFields(candidates, policy)));
  throw new SluiceError('request', `${kind} "${name}" not found in metrics view "${view.name}"${hint}`, {
    code: 'unknown_field',
  });
}
