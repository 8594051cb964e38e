import { readFile } from 'node:fs/promises';
import type { z } from 'zod';
import { messageOf, SluiceError, toJson, type Answer, type Row } from '../../src/base/index.ts';

/** One of Rill's cases, and what is wrong with our answer, if anything. */
export interface Check {
  readonly name: string;
  readonly problem: string | undefined;
  readonly skipped?: boolean;
  /** False if our outcome is not Rill's. That is no problem where a report says why. */
  readonly same?: boolean;
  /** The ids of the differences that were reported. */
  readonly reports?: readonly string[];
}

export async function readCases<T>(path: string, schema: z.ZodType<T>): Promise<T> {
  return schema.parse(JSON.parse(await readFile(path, 'utf8')));
}

/** `expected` is what `pick` must find in the first row, or `error` where Rill refuses the case. */
export async function checkAnswer(
  name: string,
  answer: Promise<Answer>,
  expected: Row | 'error',
  pick: (row: Row) => Row,
): Promise<Check> {
  const wanted = expected === 'error' ? 'an error' : toJson(expected);
  try {
    const actual = toJson(pick((await answer).rows[0] ?? []));
    return { name, problem: actual === wanted ? undefined : `expected ${wanted}, got ${actual}` };
  } catch (error) {
    const refused = error instanceof SluiceError && (error.kind === 'request' || error.kind === 'limit');
    return {
      name,
      problem: refused && expected === 'error' ? undefined : `expected ${wanted}, got: ${messageOf(error)}`,
    };
  }
}

function tally(checks: readonly Check[]) {
  const passed = checks.filter(({ problem, skipped }) => problem === undefined && !skipped);
  const same = passed.filter((check) => check.same !== false);
  return {
    same: same.length,
    noisy: same.filter(({ reports = [] }) => reports.length > 0).length,
    reported: passed.length - same.length,
    skipped: checks.filter(({ skipped }) => skipped).length,
    failed: checks.filter(({ problem }) => problem !== undefined).length,
  };
}

export function summarize(checks: readonly Check[]): string {
  const { same, noisy, reported, skipped, failed } = tally(checks);
  return `of ${checks.length}, ${same} have Rill's outcome (${noisy} of them with a report), ${reported} differ with a report, ${failed} differ in silence, and ${skipped} were skipped`;
}

/** A report excuses any difference, so these shares keep reports from taking the place of right answers. */
export function shortfallOf(checks: readonly Check[]): string | undefined {
  const { same, noisy } = tally(checks);
  if (same < checks.length * 0.8) return "under 80% have Rill's outcome";
  return noisy > same / 10 ? "over one in ten of those with Rill's outcome carry a report" : undefined;
}
