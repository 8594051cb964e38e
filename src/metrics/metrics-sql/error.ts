import { SluiceError, type ErrorKind } from '../../base/errors.ts';
import { pointAt } from '../../time/pointer.ts';

export function metricsSqlError(
  sql: string,
  at: number,
  problem: string,
  kind: ErrorKind = 'request',
): SluiceError {
  return new SluiceError(kind, `metrics sql: ${problem}\n${pointAt(sql, at)}`, {
    code: 'metrics_sql',
    offset: at,
  });
}

/** Rewords an error that planning found in the request, so that it reads like any other of Metrics SQL. */
export function prefixed(error: unknown): unknown {
  if (!(error instanceof SluiceError) || error.kind !== 'request') return error;
  return error.with({ message: `metrics sql: ${error.message}`, code: 'metrics_sql', cause: error });
}

/** Runs a look-up, and points an error in the request at `at`. A denial or a broken view passes unchanged. */
export async function lookUpAt<Result>(
  sql: string,
  at: number,
  ask: () => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await ask();
  } catch (error) {
    if (!(error instanceof SluiceError) || (error.kind !== 'request' && error.kind !== 'not_found'))
      throw error;
    throw metricsSqlError(sql, at, error.message, error.kind);
  }
}
