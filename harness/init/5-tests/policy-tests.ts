import { lineageOf } from '../../../src/index.ts';
import { escapeRegExp } from '../../text/display.ts';
import type { TestUser } from '../2-analysis/test-users.ts';
import { testFrom, hasValues, askAsCaller, sameRows } from './generated-test.ts';
import type { GeneratorContext, GeneratedTest } from './generated-test.ts';
import { askView, type TestedFields } from './view-tests.ts';

/** Tests what each user gets from a guarded view: a denial, or their rows and a refusal of hidden fields. */
export async function policyTests(fields: TestedFields, context: GeneratorContext): Promise<GeneratedTest[]> {
  const lineage = lineageOf(context.project, fields.view);
  if (!lineage.some(({ security }) => security)) return [];
  const tests: GeneratedTest[] = [];
  const [refused, filters] = [new Set<string>(), new Set<string>()];
  let isAnyoneDenied = false;
  for (const user of [...context.users, context.stranger]) {
    const policy = await policyFor(user, fields, context);
    const filter = policy.rowFilters.join('\n');
    if (user === context.stranger) {
      // A stranger who is let in needs a test only if they see rows through a filter that no other user has.
      if (policy.showsRows && !filters.has(filter)) tests.push(await rowsTest(user, policy, fields, context));
      if (isAnyoneDenied || !policy.denial || policy.denial.caveat) break;
    }
    if (!policy.denial) filters.add(filter);
    isAnyoneDenied ||= policy.denial !== undefined;
    tests.push(policy.denial ?? (await rowsTest(user, policy, fields, context)));

    // Each hidden field is tested once, and so is each user from whom a field is hidden.
    const fresh = policy.hidden.filter((name) => !refused.has(name));
    for (const name of fresh.length > 0 ? fresh : policy.hidden.slice(0, 1)) {
      refused.add(name);
      const key = measuresOf(fields).includes(name) ? 'measures' : 'dimensions';
      const request = {
        resolver: 'metrics',
        properties: { metrics_view: fields.view.name, [key]: [{ name }] },
        caller: user,
      };
      tests.push(
        testFrom(
          `${fields.view.name}_hides_${name}_from_${user.label}`,
          request,
          await askAsCaller(request, context),
        ),
      );
    }
  }
  if (isAnyoneDenied) return tests;
  // A policy that admits everyone who is signed in has only the anonymous caller to turn away.
  const { denial } = await policyFor(undefined, fields, context);
  return denial?.result && !denial.caveat ? [...tests, denial] : tests;
}

interface PolicyEffect {
  readonly denial?: GeneratedTest | undefined;
  readonly hidden: readonly string[];
  readonly rowFilters: readonly string[];
  readonly showsRows?: boolean;
}

function measuresOf({ plainMeasures, otherMeasures }: TestedFields): string[] {
  return [...plainMeasures, ...otherMeasures.map(({ name }) => name)];
}

async function policyFor(
  user: TestUser | undefined,
  fields: TestedFields,
  context: GeneratorContext,
): Promise<PolicyEffect> {
  const { view, plainMeasures, dimensions, time } = fields;
  const by = plainMeasures.length > 0 ? [] : [dimensions[0]?.name ?? time ?? ''];
  const { request, outcome } = await askView(
    view,
    { by, measures: plainMeasures.slice(0, 1), caller: user },
    context,
  );
  const event = outcome.events.find((each) => each.type === 'policy');
  if (event && event.outcome !== 'denied') {
    // A parent's policy also hides fields that its child does not have.
    const own = [time, ...dimensions.map(({ name }) => name), ...measuresOf(fields)];
    const hidden = event.hiddenFields.filter((name) => own.includes(name));
    return { hidden, rowFilters: event.rowFilters, showsRows: hasValues(outcome.result) };
  }
  return {
    hidden: [],
    rowFilters: [],
    denial: testFrom(`${view.name}_turns_away_${user?.label ?? 'anonymous'}`, request, outcome),
  };
}

async function rowsTest(
  user: TestUser,
  { hidden, rowFilters }: PolicyEffect,
  fields: TestedFields,
  context: GeneratorContext,
): Promise<GeneratedTest> {
  const { view, time } = fields;
  const rules = lineageOf(context.project, view).flatMap(({ security }) => security ?? []);
  const filters = rules.map((rule) => ('sql' in rule ? rule.sql.text : '')).join('\n');
  const guarded = rules.flatMap((rule) => ('fields' in rule && rule.fields !== 'all' ? rule.fields : []));
  const visible = fields.dimensions.filter(({ name }) => !hidden.includes(name));
  // The test groups by the dimensions that the policy reads, so that a reviewer sees whose rows these are.
  const telling = visible.filter(
    ({ name, column = name }) =>
      guarded.includes(name) || new RegExp(`(?<![\\w.])${escapeRegExp(column)}(?!\\w)`, 'i').test(filters),
  );
  const measures = fields.plainMeasures.filter((name) => !hidden.includes(name));
  const by = (telling.length > 0 ? telling : visible.slice(0, 1)).map(({ name }) => name);
  const selection = { by: by.length + measures.length > 0 || time === undefined ? by : [time], measures };

  const { request, outcome } = await askView(view, { ...selection, caller: user }, context);
  const test = testFrom(`${view.name}_as_${user.label}`, request, outcome);
  // A filter that comes out blank for a stranger is most likely a leak.
  const isFiltered = rowFilters.length > 0 || (user === context.stranger && filters.trim() !== '');
  if (test.caveat || test.error || !isFiltered || user.attributes.admin === true) return test;
  const all = await askAsCaller({ ...request, caller: 'unchecked' }, context);
  return sameRows(all.result, outcome.result)
    ? { ...test, caveat: 'The row filter hides no row from this user. Add a row that it should hide.' }
    : test;
}
