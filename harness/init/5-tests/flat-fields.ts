import { toJson, toText } from '../../../src/base/index.ts';
import { hasValues, type GeneratedTest } from './generated-test.ts';
import type { TestedFields } from './view-tests.ts';

/**
 * Remarks on each measure that is 0 or NULL, and each dimension that has one value, in all of a view's tests.
 * Most mistakes in such a field would change no answer. The first test that selects it gets the remark.
 */
export function withRemarksOnFlatFields(
  tests: readonly GeneratedTest[],
  { dimensions, plainMeasures, otherMeasures }: TestedFields,
): GeneratedTest[] {
  const positionIn = ({ answer }: GeneratedTest, field: string) =>
    answer?.columns.findIndex(({ name }) => name === field) ?? -1;
  const valuesOf = (field: string) =>
    tests.flatMap((test) => {
      const at = positionIn(test, field);
      return at < 0 ? [] : (test.answer?.rows.map((row) => row[at] ?? null) ?? []);
    });
  const dead = [...plainMeasures, ...otherMeasures.map(({ name }) => name)]
    .filter((name) => valuesOf(name).every((value) => value === null || Number(toText(value)) === 0))
    .map(
      (name) =>
        [name, `The measure "${name}" is 0 or NULL in every test. Add a row that it counts.`] as const,
    );
  const constant = dimensions
    .filter(({ name }) => new Set(valuesOf(name).map(toJson)).size === 1)
    .map(
      ({ name }) =>
        [name, `The dimension "${name}" has one value in every test. Add a row with another.`] as const,
    );

  // A view with no rows at all has a caveat that says so.
  if (!tests.some(({ answer }) => hasValues(answer))) return [...tests];
  return tests.map((test) => ({
    ...test,
    remarks: [...dead, ...constant]
      .filter(([name]) => tests.find((each) => positionIn(each, name) >= 0) === test)
      .map(([, remark]) => remark),
  }));
}
