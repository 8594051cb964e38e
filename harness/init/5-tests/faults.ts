// Gathers what keeps the suite from being green, for the summary.
import { SluiceError, type ErrorCode, type WarningEvent } from '../../../src/base/index.ts';
import { templateMentions, templatesOf, warnOnFailure, type ProjectDefinition } from '../../../src/index.ts';
import type { GeneratedTest, TestSection } from './generated-test.ts';

function testsThatRun(sections: readonly TestSection[]): GeneratedTest[] {
  return sections.flatMap(({ tests }) => tests).filter(({ isSkipped }) => !isSkipped);
}

function warningsAsErrors(
  sections: readonly TestSection[],
  counts: (warning: WarningEvent) => unknown,
): SluiceError[] {
  return testsThatRun(sections)
    .flatMap(({ warnings = [] }) => warnings.filter(counts))
    .map(({ message, place, code }) => new SluiceError('project', message, { place, code }));
}

/** The errors of the tests that are left red, each once. `allowed` has the differences that the suite accepts. */
export function faultsIn(sections: readonly TestSection[], allowed: readonly string[]): SluiceError[] {
  const tests = testsThatRun(sections);
  const failures = tests.flatMap((test) => test.failures ?? []);
  const errors = tests.flatMap(({ error }) => error ?? []);
  // What reads a broken resource repeats its message. The copy that has the line is the one to keep.
  const isVague = ({ place }: SluiceError) => (place?.line ?? 1) === 1;
  const causes = failures.filter(({ code }) => code !== 'dependency_failed');
  const all = [...errors, ...failures]
    .filter(({ code }) => causes.length === 0 || code !== 'dependency_failed')
    .sort((a, b) => Number(isVague(a)) - Number(isVague(b)));
  return [
    ...all.filter(({ message }, at) => all.findIndex((other) => other.message === message) === at),
    // A test also fails on a file that Rill refuses or lets leak, although Sluice has an answer.
    ...warningsAsErrors(
      sections,
      ({ breaksProject, difference = '' }) => breaksProject && !allowed.includes(difference),
    ),
  ];
}

/** The data tests and partitions that failed, where a variable made that only a warning. */
export function toleratedIn(sections: readonly TestSection[]): SluiceError[] {
  return warningsAsErrors(sections, ({ code }) => code && warnOnFailure[code]);
}

/** Names each attribute of a made-up user whose value an error quotes. */
export function attributesBehind(sections: readonly TestSection[]): string[] {
  const found = testsThatRun(sections).flatMap(({ caller, error }) =>
    typeof caller === 'object' && error
      ? Object.entries(caller.declared ?? {})
          .filter(([, value]) => error.message.split('\n')[0]?.includes(`'${String(value)}'`))
          .map(([name]) => `the "${name}" of the user "${caller.id}"`)
      : [],
  );
  return [...new Set(found)];
}

const causedByRows: readonly (ErrorCode | undefined)[] = [
  'bad_value',
  'data_test_failed',
  'partitions_failed',
];

/** Names what `init` made up that may be the cause of these faults, in place of the project. */
export function guessesBehind(
  faults: readonly SluiceError[],
  { resources }: ProjectDefinition,
  guessedVariables: readonly string[],
  hasMadeUpRows: boolean,
): string[] {
  const failing = resources.filter(({ place }) => faults.some((fault) => fault.place?.path === place.path));
  const mentions = failing.flatMap(templatesOf).flatMap(templateMentions);
  return [
    ...guessedVariables
      .filter((variable) => mentions.some(({ root, name }) => root === 'env' && name === variable))
      .map((variable) => `the variable "${variable}"`),
    ...(hasMadeUpRows && faults.some(({ code }) => causedByRows.includes(code))
      ? ["the fixtures' rows"]
      : []),
  ];
}
