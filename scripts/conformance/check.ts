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
