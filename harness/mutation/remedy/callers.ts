import { valueAt, type Claims } from '../../../src/index.ts';
import { readClaims } from '../../suite/claims.ts';
import type { Step, Suite, TestCase } from '../../suite/suite.ts';
import type { Station } from '../trial/baseline.ts';

export interface Caller {
  /** For a test's name. */
  readonly label: string;
  /** The test's `claims`. */
  readonly written: unknown;
  readonly claims: Claims | undefined;
}

export const anonymous: Caller = { label: '', written: undefined, claims: undefined };
export const unchecked: Caller = { label: '', written: { skip_checks: true }, claims: { skipChecks: true } };

const attributes = { email: 'stranger@example.net', domain: 'example.net', admin: false, groups: [] };
const stranger: Caller = { label: 'a stranger', written: { attributes }, claims: { attributes } };

const mostCallers = 12;

/** The suite's users, the project's, whoever else its tests ask as, and two whom no policy knows. */
export async function callersOf({ bench: { suite }, project, tests }: Station): Promise<Caller[]> {
  const { mockUsers } = project.definition;
  const facts = () => Promise.resolve({ engine: 'duckdb' as const, mockUsers });
  const emails = mockUsers.flatMap(({ email }) => (typeof email === 'string' ? email : []));
  const callers: Caller[] = [];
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

/** The first of those that are written alike. */
export function distinct<Item extends { readonly written: unknown }>(items: readonly Item[]): Item[] {
  const firsts = new Map<string, Item>();
  for (const item of items) {
    const key = JSON.stringify(item.written, (_, value: unknown) =>
      typeof value === 'bigint' ? String(value) : value,
    );
    if (!firsts.has(key)) firsts.set(key, item);
  }
  return [...firsts.values()];
}
