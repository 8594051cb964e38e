import { SluiceError, toText } from '../../../src/base/index.ts';
import { allOf, duckdbSyntax, quoteName, typeName, type Alert, type Model } from '../../../src/index.ts';
import { apiTests } from './api-tests.ts';
import { testFrom, askAsCaller, warningsOf } from './generated-test.ts';
import type { GeneratorContext, GeneratedTest, TestSection } from './generated-test.ts';
import { accessTests } from './access-tests.ts';
import { withRemarksOnFlatFields } from './flat-fields.ts';
import { policyTests } from './policy-tests.ts';
import { fieldsOf, numberTests } from './view-tests.ts';

/** Generates every test of the suite. `replaced` names the models that fixtures replace. */
export async function generateTests(
  context: GeneratorContext,
  replaced: ReadonlySet<string>,
): Promise<TestSection[]> {
  const sections: TestSection[] = [{ title: 'The project', tests: [await buildTest(context)] }];
  for (const view of allOf(context.project, 'metrics_view')) {
    const fields = await fieldsOf(view, context);
    const numbers = await numberTests(fields, context);
    // One test is enough to say that a view does not build.
    const broken = numbers.find(({ error }) => error?.kind === 'project' || error?.kind === 'unavailable');
    sections.push({
      title: `${view.place.path}: the numbers`,
      tests: broken ? [broken] : withRemarksOnFlatFields(numbers, fields),
    });
    if (!broken)
      sections.push({
        title: `${view.place.path}: who sees what`,
        tests: await policyTests(fields, context),
      });
  }
  for (const api of allOf(context.project, 'api'))
    sections.push({ title: api.place.path, tests: await apiTests(api, context) });
  for (const alert of allOf(context.project, 'alert'))
    sections.push({ title: alert.place.path, tests: [await alertTest(alert, context)] });
  sections.push({ title: 'What each user can reach', tests: await accessTests(context) });
  // The refresh tests come last, since they change the tables.
  for (const model of allOf(context.project, 'model')) {
    if (model.incremental && !replaced.has(model.name))
      sections.push({ title: model.place.path, tests: [await refreshTest(model, context)] });
  }
  return sections.filter(({ tests }) => tests.length > 0);
}

async function buildTest(context: GeneratorContext): Promise<GeneratedTest> {
  const request = { resolver: 'resource_status', properties: { where_error: true } };
  const outcome = await askAsCaller(request, context);
  const { result, error, events } = outcome;
  const { resources, broken } = context.project;
  const failures = (result?.rows ?? []).map(([type, name, , message]) => {
    const isIt = (each: (typeof resources | typeof broken)[number]) =>
      typeName(each.kind) === type && each.name === name;
    const told = events
      .filter((event) => event.type === 'build_failure')
      .find((event) => event.message === message);
    const place = told?.place ?? broken.find(isIt)?.errors[0]?.place ?? resources.find(isIt)?.place;
    return new SluiceError('project', toText(message ?? null), { ...told, place });
  });
  const test = { name: 'everything_builds', ...request, result: { rows: [] }, without: context.strays };
  const isSkipped = error?.kind === 'unavailable';
  return { ...test, error: failures[0] ?? error, isSkipped, failures, warnings: warningsOf(outcome) };
}

async function alertTest({ name, place, runsFor }: Alert, context: GeneratorContext): Promise<GeneratedTest> {
  const request = { resolver: 'alert', properties: { alert: name } };
  const outcome = await askAsCaller(request, context);
  // An alert that its policy turns away can never fire, which no test should record as right.
  if (outcome.error?.kind === 'denied') {
    const message = `the alert "${name}" can never fire, since the user in its "for" is denied: ${outcome.error.message}`;
    // Rill Cloud looks up a user whom no mock user stands in for, and may well let them in.
    const isUnknown =
      'user' in runsFor &&
      outcome.events.some((event) => event.type === 'alert' && Object.keys(event.attributes).length === 0);
    const error = outcome.error.with({
      message: isUnknown ? `no mock user is ${runsFor.user.name}, for whom it runs` : message,
      place,
    });
    return { name: `${name}_fires`, ...request, error, isSkipped: isUnknown };
  }
  const isQuiet = outcome.result?.rows.length === 0;
  const test = testFrom(`${name}_${isQuiet ? 'is_quiet' : 'fires'}`, request, outcome);
  return outcome.result
    ? {
        ...test,
        caveat: isQuiet ? 'No row of the fixtures fires this alert. Add a row that should.' : undefined,
      }
    : test;
}

async function refreshTest({ name, output }: Model, context: GeneratorContext): Promise<GeneratedTest> {
  const table = /^[a-z_]\w*$/.test(output.table) ? output.table : quoteName(output.table, duckdbSyntax);
  const connector = output.connector === context.project.olapConnector ? {} : { connector: output.connector };
  const request = {
    resolver: 'sql',
    properties: { sql: `SELECT count(*) AS row_count FROM ${table}`, ...connector },
  };
  const first = await askAsCaller(request, context);
  const test = { ...testFrom(`${name}_after_a_second_refresh`, request, first), refresh: name };
  const error = first.result && (await context.refresh(name));
  if (error) return { ...test, error, isSkipped: error.kind === 'unavailable' };
  const [before, after] = [first, await askAsCaller(request, context)].map(({ result }) =>
    Number(result?.rows[0]?.[0] ?? 0),
  );
  return before === after
    ? test
    : { ...test, caveat: `With no new data, a second refresh goes from ${before} rows to ${after}.` };
}

/** Turns each name into a lower-case key, and numbers those that would clash. */
export function withDistinctNames(
  sections: readonly TestSection[],
  inUse: readonly string[] = [],
): TestSection[] {
  const taken = new Set(inUse);
  const distinct = (name: string): string => {
    const stem = name
      .replace(/[^\p{L}\p{N}]+/gu, '_')
      .replace(/^_|_$/g, '')
      .toLowerCase();
    let free = stem;
    for (let count = 2; taken.has(free); count++) free = `${stem}_${count}`;
    taken.add(free);
    return free;
  };
  return sections.map(({ title, tests }) => ({
    title,
    tests: tests.map((test) => ({ ...test, name: distinct(test.name) })),
  }));
}
