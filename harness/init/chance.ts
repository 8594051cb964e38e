// A golden of a random answer would be red on its second run.
import { SluiceError, templatesOf, type ProjectDefinition } from '../../src/index.ts';
import { sameRows, type Section } from './tests/draft.ts';

const random =
  /\b(rand(om|32|64|Canonical|Uniform|Normal)?|uuid(v\d)?|gen_random_uuid|generateUUIDv\d)\s*\(|\b(USING\s+|TABLE)SAMPLE\b/i;

/** Where the project draws random values, `redraft` builds it again, and a test whose answer differs is skipped. */
export async function withoutChance(
  sections: readonly Section[],
  project: ProjectDefinition,
  redraft: () => Promise<readonly Section[]>,
): Promise<readonly Section[]> {
  if (!project.resources.flatMap(templatesOf).some(({ text }) => random.test(text))) return sections;
  const again = new Map(
    (await redraft()).flatMap(({ tests }) => tests.map((test) => [test.name, test.answer])),
  );
  const error = new SluiceError('query', 'its answer is random, and differs from one build to the next');
  return sections.map((section) => ({
    ...section,
    tests: section.tests.map((test) =>
      test.answer && !sameRows(test.answer, again.get(test.name)) ? { ...test, error } : test,
    ),
  }));
}
