import { closest } from 'fastest-levenshtein';
import type { SluiceError } from '../../base/errors.ts';
import { didYouMean } from '../../base/text/nearest.ts';
import type { InstantRange } from '../../time/instant.ts';
import { hiddenField } from '../context.ts';
import { metricsSqlError } from './error.ts';
import type { HasOffset } from './tree.ts';
import { sameName } from '../../project/names.ts';

export interface MetricsSqlScope {
  readonly now: number;
  /** Receives a warning about anything that Sluice accepts and Rill would refuse. */
  readonly warn?: ((message: string) => void) | undefined;
  /** Throws if the view is unknown or denied. */
  fieldsOf(view: string): Promise<VisibleFields>;
  /** `dimension` is undefined for the view's own time dimension. */
  timeRange(view: string, expression: string, dimension: string | undefined): Promise<InstantRange>;
}

export interface VisibleFields {
  readonly name: string;
  readonly dimensions: readonly string[];
  readonly measures: readonly string[];
  readonly timeDimensions: readonly string[];
  /** The fields that the policy hides. Naming one is a denial, as it is in a YAML query. */
  readonly hidden?: readonly string[];
}

export interface Compilation {
  readonly sql: string;
  readonly scope: MetricsSqlScope;
  readonly view: VisibleFields;
}

export function errorAt({ sql }: Compilation, node: HasOffset, problem: string): SluiceError {
  return metricsSqlError(sql, node.at, problem);
}

export function findName(names: readonly string[], name: string): string | undefined {
  return names.find((each) => sameName(each, name));
}

export function refuseHidden(name: string, { view }: Compilation): void {
  if (findName(view.hidden ?? [], name) !== undefined) throw hiddenField(name);
}

/** A suggestion to end a message about an unknown name. A hidden field is never suggested. */
export function nearestName(name: string, visible: readonly string[]): string {
  if (visible.length === 0) return '';
  return didYouMean(name, visible) || `; the nearest is "${closest(name, visible)}"`;
}
