import { lineageOf } from '../../../src/index.ts';
import { escapeRegExp } from '../../text/display.ts';
import type { User } from '../users.ts';
import { draftOf, hasValues, put, sameRows, type Desk, type Draft } from './draft.ts';
import { askView, type Fields } from './views.ts';

/** What each user gets from a guarded view: a denial, or their rows and a refusal for what is hidden. */
export async function policyTests(fields: Fields, desk: Desk): Promise<Draft[]> {
  const lineage = lineageOf(desk.project, fields.view);
  if (!lineage.some(({ security }) => security)) return [];
  const tests: Draft[] = [];
  const [refused, filters] = [new Set<string>(), new Set<string>()];
  let isAnyoneDenied = false;
  for (const user of [...desk.users, desk.stranger]) {
    const policy = await policyFor(user, fields, desk);
    const filter = policy.rowFilters.join('\n');
    if (user === desk.stranger) {
      // One who is let in matters only if a filter that no user has met shows them rows.
      if (policy.showsRows && !filters.has(filter)) tests.push(await rowsTest(user, policy, fields, desk));
      if (isAnyoneDenied || !policy.denial || policy.denial.doubt) break;
    }
    if (!policy.denial) filters.add(filter);
    isAnyoneDenied ||= policy.denial !== undefined;
    tests.push(policy.denial ?? (await rowsTest(user, policy, fields, desk)));

    // Every hidden field once, and every user who has one once.
    const fresh = policy.hidden.filter((name) => !refused.has(name));
    for (const name of fresh.length > 0 ? fresh : policy.hidden.slice(0, 1)) {
      refused.add(name);
      const key = measuresOf(fields).includes(name) ? 'measures' : 'dimensions';
      const question = {
        resolver: 'metrics',
        properties: { metrics_view: fields.view.name, [key]: [{ name }] },
        caller: user,
      };
      tests.push(
        draftOf(`${fields.view.name}_hides_${name}_from_${user.label}`, question, await put(question, desk)),
      );
    }
  }
  return tests;
}

interface Policy {
  readonly denial?: Draft | undefined;
  readonly hidden: readonly string[];
  readonly rowFilters: readonly string[];
  readonly showsRows?: boolean;
}

function measuresOf({ plain, others }: Fields): string[] {
  return [...plain, ...others.map(({ name }) => name)];
}

async function policyFor(user: User, fields: Fields, desk: Desk): Promise<Policy> {
  const { view, plain, dimensions, time } = fields;
  const by = plain.length > 0 ? [] : [dimensions[0]?.name ?? time ?? ''];
  const { question, outcome } = await askView(view, { by, measures: plain.slice(0, 1), caller: user }, desk);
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
    denial: draftOf(`${view.name}_turns_away_${user.label}`, question, outcome),
  };
}

async function rowsTest(
  user: User,
  { hidden, rowFilters }: Policy,
  fields: Fields,
  desk: Desk,
): Promise<Draft> {
  const { view, time } = fields;
  const rules = lineageOf(desk.project, view).flatMap(({ security }) => security ?? []);
  const filters = rules.map((rule) => ('sql' in rule ? rule.sql.text : '')).join('\n');
  const guarded = rules.flatMap((rule) => ('fields' in rule && rule.fields !== 'all' ? rule.fields : []));
  const visible = fields.dimensions.filter(({ name }) => !hidden.includes(name));
  // Grouped by what the policy reads, so that a reviewer sees whose rows these are.
  const telling = visible.filter(
    ({ name, column = name }) =>
      guarded.includes(name) || new RegExp(`(?<![\\w.])${escapeRegExp(column)}(?!\\w)`, 'i').test(filters),
  );
  const measures = fields.plain.filter((name) => !hidden.includes(name));
  const by = (telling.length > 0 ? telling : visible.slice(0, 1)).map(({ name }) => name);
  const selection = { by: by.length + measures.length > 0 || time === undefined ? by : [time], measures };

  const { question, outcome } = await askView(view, { ...selection, caller: user }, desk);
  const test = draftOf(`${view.name}_as_${user.label}`, question, outcome);
  // A filter that comes out blank for a stranger is most likely a leak.
  const isFiltered = rowFilters.length > 0 || (user === desk.stranger && filters.trim() !== '');
  if (test.doubt || test.error || !isFiltered || user.attributes.admin === true) return test;
  const all = await put({ ...question, caller: 'unchecked' }, desk);
  return sameRows(all.result, outcome.result)
    ? { ...test, doubt: 'The row filter takes nothing from this user.' }
    : test;
}
