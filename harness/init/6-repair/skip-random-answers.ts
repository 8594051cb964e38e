// A test with a random answer would be red on its second run, so it is skipped.
import { SluiceError } from '../../../src/base/index.ts';
import { templatesOf, type ProjectDefinition } from '../../../src/index.ts';
import { sameRows, type TestSection } from '../5-tests/generated-test.ts';

const random =
  /\b(rand(om|32|64|Canonical|Uniform|Normal)?|uuid(v\d)?|gen_random_uuid|generateUUIDv\d)\s*\(|\b(USING\s+|TABLE)SAMPLE\b/i;

/** If the project draws random values, `regenerate` builds it again, and each answer that differs is skipped. */
export async function skipRandomAnswers(
  sections: readonly TestSection[],
  project: ProjectDefinition,
  regenerate: () => Promise<readonly TestSection[]>,
): Promise<readonly TestSection[]> {
  if (!project.resources.flatMap(templatesOf).some(({ text }) => random.test(text))) return sections;
  const again = new Map(
    (await regenerate()).flatMap(({ tests }) => tests.map((test) => [test.name, test.answer])),
  );
  const error = new SluiceError('query', 'its answer is random, and differs from one build to the next');
  return sections.map((section) => ({
    ...section,
    tests: section.tests.map((test) =>
      test.answer && !sameRows(test.answer, again.get(test.name)) ? { ...test, error } : test,
    ),
  }));
}
