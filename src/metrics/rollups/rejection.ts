import type { DifferenceId } from '../../base/differences/register.ts';

/** Why a rollup may not serve a query. */
export type RejectionReason =
  | 'raw_rows'
  | 'non_primary_time_dimension'
  | 'grain_not_derivable'
  | 'timezone_mismatch'
  | 'start_not_aligned'
  | 'end_not_aligned'
  | 'dimension_missing'
  | 'time_dimension_missing'
  | 'where_dimension_missing'
  | 'measure_missing'
  | 'computed_measure'
  | 'policy_column_missing'
  | 'start_not_covered'
  | 'end_not_covered'
  | 'outranked';

export interface RollupRejection {
  readonly reason: RejectionReason;
  readonly detail: string;
  /** This is set where Rill has no such check. It is the difference to report if Rill would choose the rollup. */
  readonly difference?: DifferenceId;
}
