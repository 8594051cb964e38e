import { SluiceError } from '../errors.ts';
import type { Result } from './result.ts';

const howToRaise = 'the variable rill.interactive_sql_row_limit sets it';

function rowCapError(problem: string): SluiceError {
  return new SluiceError('limit', `${problem} ${howToRaise}`, { code: 'row_cap' });
}

export function checkLimit(limit: number | undefined, cap: number | undefined): void {
  if (limit === undefined || cap === undefined || limit <= cap) return;
  throw rowCapError(`limit ${limit} exceeds the row cap of ${cap};`);
}

export function checkRowCount(count: number, cap: number | undefined): void {
  if (cap === undefined || count <= cap) return;
  throw rowCapError(`the result exceeds the row cap of ${cap} rows; add a limit, or raise the cap:`);
}

/** Makes a row cap error name `setting`. An export has a cap of its own, which the project does not set. */
export function withCapSetBy(setting: string, error: unknown): unknown {
  if (!(error instanceof SluiceError) || error.code !== 'row_cap') return error;
  return error.with({ message: error.message.replace(howToRaise, `${setting} sets it`) });
}

/** Reads one row past the cap, so that a result which is too long fails and is never cut in silence. */
export async function readCapped(
  cap: number | undefined,
  read: (maxRows: number | undefined) => Promise<Result>,
): Promise<Result> {
  const result = await read(cap === undefined ? undefined : cap + 1);
  checkRowCount(result.rows.length, cap);
  return result;
}
