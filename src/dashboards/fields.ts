// Holds the fields that a dashboard names against those of its metrics view.
import { SluiceError } from '../base/errors.ts';
import { didYouMean } from '../base/text/nearest.ts';
import { selectFields } from '../metrics/view/selector.ts';
import type { Explore, FieldSelections, FieldUse } from '../project/dashboards/dashboard.ts';
import { namesOf } from '../project/names.ts';
import { grains } from '../time/grain.ts';
import type { DashboardContext, DeclaredView } from './declared-view.ts';

export type Fields = Pick<DeclaredView, 'dimensions' | 'measures'>;

export function fieldNames({ dimensions, measures }: Fields): string[] {
  return namesOf([...dimensions, ...measures]);
}

/** Gives an error for each name that the view lacks. A name must match in case. */
export function unknownFields(uses: readonly FieldUse[], view: DeclaredView): SluiceError[] {
  const atGrains = grains.map((grain) => `${view.timeseries}_rill_TIME_GRAIN_${grain.toUpperCase()}`);
  const plain = uses.filter(({ name, takesGrain }) => !(takesGrain && atGrains.includes(name)));
  return notAmong(plain, view, `the metrics view "${view.name}" has`);
}

function notAmong(uses: readonly FieldUse[], fields: Fields, owner: string): SluiceError[] {
  const known = {
    dimension: namesOf(fields.dimensions),
    measure: namesOf(fields.measures),
    field: fieldNames(fields),
  };
  return uses.flatMap(({ name, role, place }) => {
    if (known[role].includes(name)) return [];
    const hint = known.field.includes(name)
      ? `; it is a ${role === 'measure' ? 'dimension' : 'measure'}`
      : didYouMean(name, known[role]);
    return new SluiceError('project', `${owner} no ${role} "${name}"${hint}`, {
      code: 'unknown_field',
      place,
    });
  });
}

/** The names that selectors list, each with the role that it must have. */
export function listedIn({ dimensions, measures }: FieldSelections): FieldUse[] {
  return [
    ...dimensions.names.map((use): FieldUse => ({ ...use, role: 'dimension' })),
    ...measures.names.map((use): FieldUse => ({ ...use, role: 'measure' })),
  ];
}

/** Checks an explore's selectors, and then those of its defaults against the fields that it shows. */
export async function exploreFaults(
  explore: Explore,
  view: DeclaredView,
  context: DashboardContext,
): Promise<SluiceError[]> {
  const unknown = unknownFields(listedIn(explore.shown), view);
  if (unknown.length > 0) return unknown;
  try {
    const shown = await fieldsShown(explore, view, context);
    const notShown = notAmong(listedIn(explore.defaults), shown, 'the explore shows');
    if (notShown.length === 0) await select(explore.defaults, shown, context);
    return notShown;
  } catch (error) {
    if (error instanceof SluiceError && error.kind === 'project') return [error];
    throw error;
  }
}

export function fieldsShown(
  explore: Explore,
  view: Fields,
  context: Pick<DashboardContext, 'scratch'>,
): Promise<Fields> {
  return select(explore.shown, view, context);
}

async function select(
  selections: FieldSelections,
  among: Fields,
  context: Pick<DashboardContext, 'scratch'>,
): Promise<Fields> {
  const pick = (key: keyof Fields) => {
    const { selector, place } = selections[key];
    return selectFields(selector, among[key], { title: `"${key}"`, place }, context);
  };
  return { dimensions: await pick('dimensions'), measures: await pick('measures') };
}
