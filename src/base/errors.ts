/** A position in a user's file. Lines and columns count from 1; a project file's path is relative to the project. */
export interface Place {
  readonly path: string;
  readonly line: number;
  readonly column?: number;
}

/** Text that an author wrote, such as SQL or a template, which knows where each of its characters stands. */
export interface SourceText {
  readonly text: string;
  placeAt(offset: number): Place;
}

/**
 * Whose fault an error is. Only `request`, `denied`, `not_found`, `limit` and `query` are answers to
 * the question asked; the others mean that it could not be asked, and never satisfy an expected error.
 */
export type ErrorKind =
  | 'request' // the query, its arguments, or a template rendered for it
  | 'denied' // a security policy
  | 'not_found' // no such view, API or resolver
  | 'limit' // a stated limit was passed
  | 'query' // the engine refused the statement
  | 'project' // a file does not parse, or a resource does not build
  | 'unavailable' // an engine or connector cannot be reached, or may not be
  | 'aborted'; // timed out or cancelled

/** Names a failure that some caller tells apart from the others of its kind. No decision may read a message. */
export type ErrorCode =
  | 'access_denied' // a policy refuses the caller, or hides the field that they asked for
  | 'policy_failed' // a rule cannot be rendered or compiled for this caller
  | 'condition_failed' // a rule's condition was rendered, but is not valid SQL
  | 'metrics_sql' // a Metrics SQL query does not compile
  | 'unknown_field' // the metrics view has no such dimension or measure
  | 'dependency_failed' // a dashboard or an alert needs a resource that has an error
  | 'data_test_failed' // one of a model's own `tests` found rows
  | 'partitions_failed' // some of a model's partitions failed, and its table holds the others
  | 'missing_data' // a statement reads a file or a table that is not there
  | 'bad_value' // the engine cannot convert a value, although the statement is sound
  | 'missing_parameter' // a statement has a parameter with no value
  | 'missing_template_value' // a template uses a value that is not set
  | 'unknown_option' // a reader of files, for which a fixture stands in, is given an option that it lacks
  | 'untranslatable' // SQL for an outside database cannot run on fixtures
  | 'row_cap' // the result has more rows than the cap allows
  | 'engine_left_out'; // the run was told not to use the engine that the project needs

export interface ErrorDetails {
  readonly code?: ErrorCode | undefined;
  readonly place?: Place | undefined;
  /** Where the fault is in the text that was being compiled, for a caller who knows where that text stands. */
  readonly offset?: number | undefined;
  /** The column that a table lacks, where Sluice and not an engine found that out. */
  readonly missingColumn?: string | undefined;
  readonly cause?: unknown;
}

/** An error that a user can act on. It is shown as its message and place, without a stack trace. */
export class SluiceError extends Error {
  override readonly name: string = 'SluiceError';
  readonly kind: ErrorKind;
  readonly code: ErrorCode | undefined;
  readonly place: Place | undefined;
  readonly offset: number | undefined;
  readonly missingColumn: string | undefined;

  constructor(kind: ErrorKind, message: string, details: ErrorDetails = {}) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    this.kind = kind;
    this.code = details.code;
    this.place = details.place;
    this.offset = details.offset;
    this.missingColumn = details.missingColumn;
  }

  /** A copy with some details changed. Use it to reword or place an error, so that its code is not lost. */
  with(changes: ErrorDetails & { readonly kind?: ErrorKind; readonly message?: string }): SluiceError {
    const { kind = this.kind, message = this.message, ...details } = changes;
    const { code, place, offset, missingColumn, cause } = this;
    return new SluiceError(kind, message, { code, place, offset, missingColumn, cause, ...details });
  }
}

export function errorCode(error: unknown): ErrorCode | undefined {
  return error instanceof SluiceError ? error.code : undefined;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function formatPlace(place: Place): string {
  return `${place.path}:${place.line}`;
}

/** Text that stands verbatim in a file from `start` on. */
export function sourceText(text: string, start: Place): SourceText {
  return {
    text,
    placeAt(offset) {
      const lines = text.slice(0, offset).split('\n');
      const margin = lines.length === 1 ? (start.column ?? 1) : 1;
      const column = margin + (lines.at(-1)?.length ?? 0);
      return { path: start.path, line: start.line + lines.length - 1, column };
    },
  };
}
