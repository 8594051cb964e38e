import { SluiceError, type ErrorKind } from '../base/errors.ts';

/** An error that has a status of its own. As a signal's reason, it passes through the runtime unchanged. */
export class HttpError extends SluiceError {
  readonly status: number;

  constructor(status: number, kind: ErrorKind, message: string) {
    super(kind, message);
    this.status = status;
  }
}

/** No client is left to receive this error. Its status is for the log, and is the one that nginx uses. */
export function hungUpError(): HttpError {
  return new HttpError(499, 'aborted', 'the client hung up');
}

const statuses: Record<ErrorKind, number> = {
  request: 400,
  query: 400,
  limit: 400,
  denied: 403,
  not_found: 404,
  project: 500,
  unavailable: 503,
  aborted: 503,
};

export function httpStatusOf(error: unknown): number {
  if (error instanceof HttpError) return error.status;
  return error instanceof SluiceError ? statuses[error.kind] : 500;
}

/** Whether the caller is not to blame. Such an error's message may quote the project's data, or an address. */
export function isServersFault(error: unknown): error is SluiceError {
  return error instanceof SluiceError && (error.kind === 'project' || error.kind === 'unavailable');
}

/** The message that the caller may see. A local server's caller owns the project, and may see more. */
export function publicMessage(error: unknown, isLocal: boolean): string {
  if (!(error instanceof SluiceError)) return "an internal error; see the server's log";
  if (isServersFault(error) && !isLocal) return "the project cannot answer this; see the server's log";
  // The cause quotes the rendered policy, which may hold the project's variables.
  return error.kind === 'denied' && error.cause !== undefined
    ? 'action not allowed: the security policy cannot be applied to this caller'
    : error.message;
}
