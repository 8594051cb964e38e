import { closest } from 'fastest-levenshtein';
import type { DifferenceId } from '../../base/differences/register.ts';
import type { SluiceError } from '../../base/errors.ts';
import { didYouMean } from '../../base/text/nearest.ts';
import { sameName } from '../../project/names.ts';
import type { InstantRange } from '../../time/instant.ts';
import { hiddenField } from '../policy.ts';
import { metricsSqlError } from './error.ts';
import type { HasOffset, NameNode } from './tree.ts';

/** Tells of something that Rill would refuse or read otherwise, at an offset in the SQL. */
export type ReportDifference = (id: DifferenceId, at: number, subject?: string) => void;

export interface MetricsSqlScope {
  readonly now: number;
  readonly differs: ReportDifference;
  /** Throws if the view is unknown or denied. */
  fieldsOf(view: string): Promise<VisibleFields>;
  /** `dimension` is undefined for the view's own time dimension. `at` is the offset of the call. */
  timeRange(
    view: string,
    expression: string,
    dimension: string | undefined,
    at: number,
  ): Promise<InstantRange>;
}

export interface VisibleFields {
  readonly name: string;
  readonly dimensions: readonly string[];
  readonly measures: readonly string[];
  readonly timeDimensions: readonly string[];
  /** The fields that the policy hides. Naming one is a denial, as it is in a YAML query. */
  readonly hidden?: readonly string[];
  /** Hears that the statement names a hidden field. */
  readonly noteUse?: (field: string) => void;
}

export interface Compilation {
  readonly sql: string;
  readonly scope: MetricsSqlScope;
  readonly view: VisibleFields;
  /** Set for the row filter of a caller's extra rule, which Rill reads without knowing its view. */
  readonly isRule?: boolean;
}

export function errorAt({ sql }: Compilation, node: HasOffset, problem: string): SluiceError {
  return metricsSqlError(sql, node.at, problem);
}

export function findName(names: readonly string[], name: string): string | undefined {
  return names.includes(name) ? name : names.find((each) => sameName(each, name));
}

/** Reports a name that matches only if its case is ignored. */
export function checkCase(written: NameNode, declared: string, { scope }: Compilation): void {
  if (written.name !== declared) scope.differs('name-case', written.at, `"${written.name}"`);
}

export function refuseHidden(name: string, { view }: Compilation): void {
  if (findName(view.hidden ?? [], name) === undefined) return;
  view.noteUse?.(name);
  throw hiddenField(name);
}

/** A suggestion to end a message about an unknown name. A hidden field is never suggested. */
export function nearestName(name: string, visible: readonly string[]): string {
  if (visible.length === 0) return '';
  return didYouMean(name, visible) || `; the nearest is "${closest(name, visible)}"`;
}
