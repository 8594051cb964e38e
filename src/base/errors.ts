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

export interface ErrorDetails {
  readonly place?: Place | undefined;
  readonly cause?: unknown;
}

/** An error that a user can act on. It is shown as its message and place, without a stack trace. */
export class SluiceError extends Error {
  override readonly name: string = 'SluiceError';
  readonly kind: ErrorKind;
  readonly place: Place | undefined;

  constructor(kind: ErrorKind, message: string, details: ErrorDetails = {}) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    this.kind = kind;
    this.place = details.place;
  }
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
