import type { DifferenceId } from './differences/register.ts';
import type { ErrorCode, Place } from './errors.ts';
import type { Answer } from './values/result.ts';

/**
 * What the runtime did to answer a request. Failure reports, `--explain`, warnings and coverage are
 * all read from these. No event holds a secret.
 */
export type RuntimeEvent =
  | StatementEvent
  | WarningEvent
  | AdviceEvent
  | TimeRangeEvent
  | PolicyEvent
  | AlertEvent
  | RoutingEvent
  | CrossCheckEvent
  | ReachedEvent
  | BuildFailureEvent
  | UncheckedEvent;

export interface StatementEvent {
  readonly type: 'statement';
  readonly connector: string;
  readonly sql: string;
  /** True if the statement is run only to check a rollup's answer against the base table. */
  readonly checks?: boolean;
}

/** Something that is allowed but doubtful. `reportOf` makes the warnings about differences from Rill. */
export interface WarningEvent {
  readonly type: 'warning';
  readonly message: string;
  readonly place?: Place | undefined;
  readonly difference?: DifferenceId | undefined;
  /** The code of the error that the request got past. */
  readonly code?: ErrorCode | undefined;
  /** A test's target sets this on a report about a project file that fails or leaks in production. */
  readonly breaksProject?: boolean | undefined;
}

/** A likely cause of an error, and its remedy. It is no part of the message, which a test may expect. */
export interface AdviceEvent {
  readonly type: 'advice';
  readonly message: string;
  /** True if the cause is a column that a fixture lacks. The remedy depends on the suite, so the tester adds it. */
  readonly lacksColumn?: boolean;
  /** A remedy that makes sense only in a suite. */
  readonly inTest?: string;
}

/** The bounds to which a query's time range was resolved. */
export interface TimeRangeEvent {
  readonly type: 'time_range';
  readonly role: 'time_range' | 'comparison_time_range';
  readonly dimension: string;
  readonly start: string | undefined;
  readonly end: string | undefined;
  readonly timeZone: string;
}

/** What a resource's security policy decided for the caller. */
export interface PolicyEvent {
  readonly type: 'policy';
  readonly resource: string;
  readonly outcome: 'open' | 'skipped' | 'allowed' | 'denied';
  readonly rowFilters: readonly string[];
  readonly hiddenFields: readonly string[];
}

/** The time at which an alert was checked, and the attributes of the user whom it ran for. */
export interface AlertEvent {
  readonly type: 'alert';
  readonly executionTime: string;
  readonly attributes: Readonly<Record<string, unknown>>;
}

/** Which table served a metrics query, and why each other rollup did not. */
export interface RoutingEvent {
  readonly type: 'routing';
  readonly view: string;
  /** The model or table that served the query. */
  readonly table: string;
  readonly isRollup: boolean;
  readonly rejected: readonly { readonly table: string; readonly reason: string; readonly detail: string }[];
}

/** One query's answers from a rollup and from the base table, over the period that both cover. */
export interface CrossCheckEvent {
  readonly type: 'cross_check';
  readonly rollup: { readonly table: string; readonly place: Place; readonly answer: Answer };
  readonly base: { readonly table: string; readonly answer: Answer };
  /** The answers' columns that are not dimensions. */
  readonly measures: readonly string[];
  /** Undefined where the period has no such bound. */
  readonly start: string | undefined;
  readonly end: string | undefined;
}

/** Records, for coverage, that the part of the project which is written at `place` was used in the answer. */
export interface ReachedEvent {
  readonly type: 'reached';
  readonly what:
    'model' | 'view' | 'dimension' | 'measure' | 'rollup' | 'api' | 'dashboard' | 'alert' | 'branch' | 'rule';
  readonly place: Place;
  /** For a branch: `then` or `else`. For a rule: `applied`, or `passed` when its condition was false or its filter empty. For an alert: `fired` or `quiet`. */
  readonly outcome?: string;
}

/** `resource_status` lists a resource that did not build. Its row has only the message, so this has the rest. */
export interface BuildFailureEvent {
  readonly type: 'build_failure';
  readonly resource: string;
  readonly message: string;
  readonly place: Place | undefined;
  readonly missingColumn?: string | undefined;
  readonly code: ErrorCode | undefined;
}

/** What answered does not tell which table served, so this part of a test's result cannot be checked. */
export interface UncheckedEvent {
  readonly type: 'unchecked';
  readonly what: 'table' | 'cross_check';
}

export type Observer = (event: RuntimeEvent) => void;
