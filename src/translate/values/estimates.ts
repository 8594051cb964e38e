// PostgreSQL's numeric has any number of digits, and DuckDB's decimal has 38. What would need more
// is calculated as a float, and may reach the result only after it has been rounded.
import { refuse, refuseWhen } from '../refusal.ts';
import { decimal, once, type Typed } from './typed.ts';

export const numericScale = 24;

/** Makes a numeric from a float. Keeping 15 digits drops the float's noise, so a half stays exactly a half. */
export function estimate(float: string): Typed {
  return { ...decimal(`printf('%.15g', ${float})`, numericScale), loose: true, estimated: true };
}

export function estimateInput({ sql }: Typed): string {
  return `CAST(CAST(${sql} AS VARCHAR) AS DOUBLE)`;
}

export function refuseEstimate(): never {
  return refuse('all the digits of this numeric', 'round it, or calculate it in double precision');
}

/** The SQL of a value to round to `digits` places. It refuses an estimate that has too few digits for that. */
export function forRounding({ sql, estimated }: Typed, digits: number): string {
  if (!estimated) return sql;
  return once([sql], (x) =>
    refuseWhen(
      `abs(${x}) >= 1e${11 - digits}`,
      'over 11 digits of a numeric that DuckDB can only estimate',
      x,
    ),
  );
}
