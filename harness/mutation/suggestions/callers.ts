import { groupBy, valueAt } from '../../../src/base/index.ts';
import { defaultEngine, type Claims } from '../../../src/index.ts';
import { readClaims } from '../../suite/claims.ts';
import type { Step, Suite, TestCase } from '../../suite/suite.ts';
import type { BaselineGroup } from '../dry-run.ts';

export interface TestCaller {
  /** The label goes into the test's name. */
  readonly label: string;
  /** The test's `claims`, as they are written in YAML. */
  readonly written: unknown;
  readonly claims: Claims | undefined;
}

export const anonymous: TestCaller = { label: '', written: undefined, claims: undefined };
export const unchecked: TestCaller = {
  label: '',
  written: { skip_checks: true },
  claims: { skipChecks: true },
};

const attributes = { email: 'stranger@example.net', domain: 'example.net', admin: false, groups: [] };
const stranger: TestCaller = { label: 'a stranger', written: { attributes }, claims: { attributes } };

const mostCallers = 12;

/** The suite's users, the project's mock users, the claims in its tests, a stranger and an anonymous caller. */
export async function callersOf({ suite, project, tests }: BaselineGroup): Promise<TestCaller[]> {
  const { mockUsers } = project.definition;
  const facts = () => Promise.resolve({ engine: defaultEngine, mockUsers } as const);
  const emails = mockUsers.flatMap(({ email }) => (typeof email === 'string' ? email : []));
  const callers: TestCaller[] = [];
  for (const user of [...suite.file.keysAt(['users']), ...emails]) {
    const claims = await readClaims(suite.file, ['claims'], { user }, facts);
    callers.push({ label: user.replace(/@.*/, ''), written: { user }, claims });
  }
  for (const { testCase } of tests) {
    for (const step of testCase.steps) {
      const claims = step.request?.claims;
      const written = writtenIn(suite, testCase, step, 'claims');
      if (claims && written && !claims.skipChecks) callers.push({ label: 'a caller', written, claims });
    }
  }
  return [...distinct(callers).slice(0, mostCallers), stranger, anonymous];
}

/** A step takes its test's `args` and `claims`, unless it has its own. */
export function writtenIn(
  { file }: Suite,
  { name }: TestCase,
  { keys }: Step,
  key: 'args' | 'claims',
): unknown {
  return valueAt(file.data, [...keys, key]) ?? valueAt(file.data, ['tests', name, key]);
}

export function distinct<Item extends { readonly written: unknown }>(items: readonly Item[]): Item[] {
  const withBigints = (_: string, value: unknown) => (typeof value === 'bigint' ? String(value) : value);
  const alike = groupBy(items, ({ written }) => JSON.stringify(written, withBigints));
  return [...alike.values()].map(([first]) => first);
}
