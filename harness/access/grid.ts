// Lays the answers of the `access` resolver for several callers side by side.
import { groupBy, isList, toText, type Result } from '../../src/base/index.ts';

/** What one caller may see of one resource. It is plain data, since it goes from a worker to the reporters. */
export interface AccessCell {
  readonly type: string;
  readonly name: string;
  readonly allowed: boolean;
  readonly hidden: readonly string[];
  readonly rowFilter: string | undefined;
  /** An API lets the caller in, but the view that it asks does not. */
  readonly isDeniedByView?: boolean;
}

export interface CallerAccess {
  readonly caller: string;
  readonly cells: readonly AccessCell[];
}

/** A resource, with a cell for each caller. A cell is missing where a test's project does not have the resource. */
export interface GridRow {
  readonly noun: string;
  readonly name: string;
  readonly cells: readonly (AccessCell | undefined)[];
}

/** The usual ways in which a template switches a row filter off, as for an admin. */
const keepsAll = /^(true|1\s*=\s*1)$/i;

export function accessCells({ rows }: Result): AccessCell[] {
  return rows.map(([type = null, name = null, allowed, hidden, rowFilter]) => ({
    type: toText(type),
    name: toText(name),
    allowed: allowed === true,
    hidden: isList(hidden) ? hidden.map(toText) : [],
    rowFilter: typeof rowFilter === 'string' && !keepsAll.test(rowFilter) ? rowFilter : undefined,
  }));
}

export function gridRows(callers: readonly CallerAccess[]): GridRow[] {
  const keyOf = ({ type, name }: AccessCell) => `${type} ${name}`;
  return [
    ...groupBy(
      callers.flatMap(({ cells }) => cells),
      keyOf,
    ),
  ].map(([key, [{ type, name }]]) => ({
    noun: type === 'API' ? type : type.replace(/(?<=.)[A-Z]/g, ' $&').toLowerCase(),
    name,
    cells: callers.map(({ cells }) => cells.find((cell) => keyOf(cell) === key)),
  }));
}

export function reachOf({ allowed, hidden, rowFilter }: AccessCell): 'denied' | 'limited' | 'open' {
  return !allowed ? 'denied' : hidden.length > 0 || rowFilter !== undefined ? 'limited' : 'open';
}
