// The analysis can miss a column or guess its type wrongly. The engine's errors show what to change.
import { escapeRegExp } from '../../text/display.ts';
import { inferKind } from '../2-analysis/infer-kind.ts';
import { sameRows, type TestSection } from '../5-tests/generated-test.ts';
import { fieldKinds, type SourceTable } from '../2-analysis/source-table.ts';
import { SluiceError } from '../../../src/base/index.ts';
import { missingColumnsOf, templatesOf, type ProjectDefinition } from '../../../src/index.ts';

/** Makes a change, and returns the function that undoes it. */
type Change = () => () => void;

type KeyedChange = readonly [key: string, change: Change];

const maxAttempts = 40;

/**
 * Tries one change at a time, and keeps it if it mends the failure that suggested it. `attempt` generates
 * rows and tests from the tables as they stand, and the best attempt is returned.
 */
export async function withRepairs<Attempt extends { readonly sections: readonly TestSection[] }>(
  tables: readonly SourceTable[],
  attempt: (withRejectedRows: boolean) => Promise<Attempt>,
): Promise<Attempt> {
  let withRejectedRows = true;
  const dropRejectedRows: Change = () => {
    withRejectedRows = false;
    return () => (withRejectedRows = true);
  };
  const tried = new Set<string>();
  let best = await attempt(withRejectedRows);
  while (tried.size < maxAttempts) {
    const before = failuresIn(best.sections);
    const changes = before.flatMap((failure) => {
      const signature = signatureOf(failure);
      const additions = newColumns(failure, tables);
      const all: KeyedChange[] = [
        ...additions,
        ['rejected rows', dropRejectedRows],
        ...otherKinds(failure.message, tables),
      ];
      return all.map(([key, change], at) => ({
        key: `${signature} ${key}`,
        change,
        signature,
        addsColumn: at < additions.length,
      }));
    });
    const next = changes.find(({ key }) => !tried.has(key));
    if (!next) break;
    tried.add(next.key);
    const undo = next.change();
    const result = await attempt(withRejectedRows);
    const after = failuresIn(result.sections);
    const isMended = !after.some((failure) => signatureOf(failure) === next.signature);
    // A column that was missing may have hidden other failures. Any other change must not cause new ones.
    if (isMended && (next.addsColumn || after.length <= before.length)) best = result;
    else undo();
  }
  return best;
}

/** The errors of the tests that failed, each once. No change to a column mends a service that is unavailable. */
function failuresIn(sections: readonly TestSection[]): SluiceError[] {
  const errors = sections
    .flatMap(({ tests }) => tests)
    .flatMap(({ error, failures }) => failures ?? (error && error.kind !== 'unavailable' ? error : []));
  return errors.filter(({ message }, at) => errors.findIndex((other) => other.message === message) === at);
}

/** A failure's message without its types and values, which change with every attempt. */
function signatureOf({ message }: SluiceError): string {
  return (message.split('\n')[0] ?? '').replace(
    /\b[A-Z][A-Za-z]*[A-Z\d]\w*(\([^)]*\))?|Nullable\([^)]*\)+|Maybe you meant.*|; did you mean.*|'[^']*'(?= to )/g,
    '',
  );
}

/** Offers to add each column that the engine says is missing, to each table that lacks it. */
function newColumns(failure: SluiceError, tables: readonly SourceTable[]): KeyedChange[] {
  return missingColumnsOf(failure).flatMap((name) =>
    tables
      .filter((table) => !table.isComplete && !table.fields.has(table.keyOf(name)))
      .map((table): KeyedChange => [
        `${table.name}.${name}`,
        () => {
          table.field(name);
          return () => table.fields.delete(table.keyOf(name));
        },
      ]),
  );
}

/** Offers other types for the columns whose type was guessed, first for those that the failure names. */
function otherKinds(failure: string, tables: readonly SourceTable[]): KeyedChange[] {
  if (!/type|conver|cast|parse|function matches/i.test(failure)) return [];
  const guessed = tables
    .flatMap(({ fields }) => [...fields.values()].flatMap((field) => field.withParts()))
    .filter((field) => !field.shape && inferKind(field).guess !== 'none');
  const named = guessed.filter(({ name }) =>
    new RegExp(`(?<![a-z\\d])${escapeRegExp(name)}(?![a-z\\d])`, 'i').test(failure),
  );
  const suspects = [...new Set([...named, ...guessed.filter((field) => inferKind(field).guess === 'all')])];
  const pairs = [named, suspects].flatMap((fields) =>
    fieldKinds.flatMap((kind) => fields.map((field) => ({ field, kind }))),
  );
  return pairs
    .filter(({ field, kind }) => kind !== inferKind(field).kind)
    .map(({ field, kind }) => [
      `${field.table.name}.${field.name} ${kind}`,
      () => {
        const before = field.kind;
        field.kind = kind;
        return () => (field.kind = before);
      },
    ]);
}

// A test with a random answer would be red on its second run, so it is skipped.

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
      test.answer && !sameRows(test.answer, again.get(test.name))
        ? { ...test, error, isSkipped: true, caveat: undefined, remarks: [] }
        : test,
    ),
  }));
}
