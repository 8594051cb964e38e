import { toText } from '../../../src/base/index.ts';
import { warnOnFailure } from '../../../src/index.ts';
import type { TestUser } from '../2-analysis/test-users.ts';
import { askAsCaller, testFrom, type GeneratedTest, type GeneratorContext } from './generated-test.ts';

/**
 * Pins what each user can reach. A stranger, and then an anonymous caller, get a test too if a policy turns
 * them away and nobody else, so that both of its sides are held.
 */
export async function accessTests(context: GeneratorContext): Promise<GeneratedTest[]> {
  const tests: GeneratedTest[] = [];
  const [admitting, denying] = [new Set<string>(), new Set<string>()];
  const outsiders: (TestUser | undefined)[] = context.users.length > 0 ? [context.stranger, undefined] : [];
  for (const caller of [...context.users, ...outsiders]) {
    const request = { resolver: 'access', caller };
    const outcome = await askAsCaller(request, context);
    const verdicts = (outcome.result?.rows ?? []).map(([type = null, name = null, allowed]) => ({
      resource: `${toText(type)
        .replace('MetricsView', 'metrics view')
        .replace(/^[A-Z][a-z]/, (start) => start.toLowerCase())} "${toText(name)}"`,
      allowed,
    }));
    const addsDenial = verdicts.some(({ resource, allowed }) => !allowed && !denying.has(resource));
    // A policy that cannot be applied to an outsider shows nothing of what it means to deny.
    const hasFailed = outcome.events.some(
      (event) => event.type === 'warning' && event.code && !warnOnFailure[event.code],
    );
    if (outcome.result?.rows.length === 0 || (outsiders.includes(caller) && (!addsDenial || hasFailed)))
      continue;
    for (const { resource, allowed } of verdicts) (allowed ? admitting : denying).add(resource);
    tests.push({
      ...testFrom(`access_of_${caller?.label ?? 'anonymous'}`, request, outcome),
      caveat: undefined,
    });
  }
  const remarks = [...denying]
    .filter((each) => !admitting.has(each))
    .map((each) => `No user may open the ${each}. Add a user who may.`);
  return tests.map((test, at) => (at === 0 ? { ...test, remarks } : test));
}
