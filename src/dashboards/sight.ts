// What a caller who is let in sees of a resource. Both targets work out a dashboard's from its views'.
import type { Component, NameUse } from '../project/dashboards/dashboard.ts';
import { sameName } from '../project/names.ts';

export interface Sight {
  /** The fields that the resource has or shows, and that this caller does not see. */
  readonly hidden: readonly string[];
  readonly rowFilter: string | undefined;
}

export const unrestricted: Sight = { hidden: [], rowFilter: undefined };

export function joinRowFilters(filters: readonly string[]): string | undefined {
  const trimmed = filters.map((filter) => filter.trim()).filter(Boolean);
  return trimmed.length > 1
    ? trimmed
        .map((filter) => `(${filter})`)
        .sort()
        .join(' AND ')
    : trimmed[0];
}

/** The fields of a view that these components draw or filter by. It is undefined if none of them is on that view. */
export function fieldsUsed(components: readonly Component[], viewName: string): NameUse[] | undefined {
  const own = components.filter(({ view }) => view !== undefined && sameName(view, viewName));
  return own.length > 0 ? own.flatMap(({ fields, filterFields }) => [...fields, ...filterFields]) : undefined;
}

/** On a canvas with several views, each row filter follows the name of its view. */
export function sightOfCanvas(
  components: readonly Component[],
  views: readonly (Sight & { readonly name: string })[],
): Sight {
  const used = views.filter(({ name }) => fieldsUsed(components, name));
  const filters = used.flatMap(({ name, rowFilter }) =>
    rowFilter === undefined ? [] : used.length > 1 ? `${name}: ${rowFilter}` : rowFilter,
  );
  return {
    hidden: used.flatMap(({ name, hidden }) =>
      hidden.filter((field) => fieldsUsed(components, name)?.some((use) => use.name === field)),
    ),
    rowFilter: filters.sort().join('; ') || undefined,
  };
}
