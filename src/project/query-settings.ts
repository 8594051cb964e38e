import { SluiceError } from '../base/errors.ts';
import { isTrueText } from '../base/text/flags.ts';
import { defaultMaxBuckets } from '../time/guard.ts';

/** What a project's `rill.…` and `sluice.…` variables ask of queries. */
export interface QuerySettings {
  /** The most rows that an answer may have, or undefined if there is no cap. */
  readonly rowCap: number | undefined;
  readonly approximateComparisons: boolean;
  /** Whether Rill reads the other side of a sorted comparison only for the groups of the sorted side. */
  readonly narrowsComparisons: boolean;
  /** Up to this limit, Rill fetches one side of a comparison before the other. */
  readonly twoPhaseLimit: number;
  readonly maxTimeBuckets: number;
}

export const settingNames = [
  'rill.interactive_sql_row_limit',
  'rill.metrics.approximate_comparisons',
  'rill.metrics.approximate_comparisons_two_phase_limit',
  'sluice.metrics.max_time_buckets',
  'sluice.templates.raw',
] as const;

export function readQuerySettings(variables: Readonly<Record<string, string>>): QuerySettings {
  const read = (name: (typeof settingNames)[number], pattern: RegExp, wanted: string): string | undefined => {
    const value = variables[name];
    if (value === undefined || pattern.test(value)) return value;
    throw new SluiceError('project', `the variable ${name} must be ${wanted}, not "${value}"`);
  };
  const rowCap = Number(read('rill.interactive_sql_row_limit', /^\d+$/, 'a whole number') ?? 10_000);
  const approximate = read('rill.metrics.approximate_comparisons', /^(true|false|[01tf])$/i, 'true or false');
  return {
    rowCap: rowCap === 0 ? undefined : rowCap,
    approximateComparisons: !/^[0f]/i.test(approximate ?? 'true'),
    narrowsComparisons: isTrueText(variables['rill.metrics.approximate_comparisons_cte']),
    twoPhaseLimit: Number(
      read('rill.metrics.approximate_comparisons_two_phase_limit', /^-?\d+$/, 'a whole number') ?? 250,
    ),
    maxTimeBuckets: Number(
      read('sluice.metrics.max_time_buckets', /^[1-9]\d*$/, 'a whole number above 0') ?? defaultMaxBuckets,
    ),
  };
}
