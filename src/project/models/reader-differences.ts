// Finds the reads of a model that work here and fail under Rill.
import { appliesTo, reportOf, type DifferenceReport } from '../../base/differences/register.ts';
import type { Place } from '../../base/errors.ts';
import { allOf, driverOf } from '../lookup.ts';
import { findByName, sameName } from '../names.ts';
import type { ProjectDefinition, Resource } from '../resources.ts';
import { templatesOf } from '../texts.ts';
import { madeByHooks } from './hooks.ts';

/** The reports for a query at `place` that reads these tables. */
export function tableReadDifferences<At extends Place | undefined>(
  project: ProjectDefinition,
  tables: readonly string[],
  place: At,
  reader?: Resource,
): DifferenceReport<At>[] {
  const isRead = (name: string) => tables.some((table) => sameName(table, name));
  return allOf(project, 'model').flatMap((model) => {
    if (model === reader) return [];
    const { name, output, refresh } = model;
    const isDisabled = refresh.disable && (isRead(name) || isRead(output.table));
    const made = madeByHooks(model).filter(isRead);
    const isHidden = made.length > 0 && appliesTo('made-by-hook', driverOf(project, output.connector));
    const ownsIt = (table: string) => reader?.kind === 'model' && madeByHooks(reader).includes(table);
    return [
      ...(isDisabled ? [reportOf('disabled-model', place, `the model "${name}"`)] : []),
      ...(isHidden && !made.every(ownsIt) ? [reportOf('made-by-hook', place, `the table "${made[0]}"`)] : []),
    ];
  });
}

/** The reports on the way in which a resource reads models. */
export function readerDifferences(resource: Resource, project: ProjectDefinition): DifferenceReport<Place>[] {
  const refs = templatesOf(resource).flatMap((source) =>
    [...source.text.matchAll(/(?:\{\{-?|\()\s*ref\s+(?:"\w+"\s+)?"([^"]+)"/g)].flatMap(
      ({ 1: name = '', index }) => {
        const model = findByName(allOf(project, 'model'), name);
        if (!model) return [];
        const { tableInRill, table, connector } = model.output;
        if (!sameName(name, tableInRill ?? table))
          return reportOf('ref-to-renamed-table', source.placeAt(index));
        const isMisspelt =
          name !== (tableInRill ?? table) && appliesTo('ref-case', driverOf(project, connector));
        return isMisspelt ? reportOf('ref-case', source.placeAt(index)) : [];
      },
    ),
  );
  return [...refs, ...tableReadDifferences(project, resource.reads, resource.place, resource)];
}
