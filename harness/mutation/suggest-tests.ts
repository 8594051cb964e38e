import { groupBy } from '../../src/base/index.ts';
import type { TestCase } from '../suite/suite.ts';
import { count } from '../text/wording.ts';
import type { Mutant } from './make-mutants.ts';
import type { SurvivorAdvice, SuggestedTest } from './report.ts';
import { casesReaching, startupCost, type BaselineGroup } from './dry-run.ts';
import type { RunnerPool } from './mutant-runner.ts';
import type { MutantRun } from './run-mutants.ts';
import { distinct } from './suggestions/callers.ts';
import { searchForTests } from './suggestions/search.ts';
import { acceptsNewTests, testWriter } from './suggestions/test-writer.ts';

/** Finds what would catch each survivor. An unreached survivor that turns out not to build becomes `unbuildable`. */
export async function suggestTests(
  survivors: readonly MutantRun[],
  groups: readonly BaselineGroup[],
  pool: RunnerPool,
  onStart: (mutant: Mutant) => void,
): Promise<Map<MutantRun, SurvivorAdvice>> {
  const advice = new Map<MutantRun, SurvivorAdvice>();
  const runsByGroup = groupBy(survivors, bestGroup);
  for (const group of groups) {
    const runs = new Map(runsByGroup.get(group)?.map((run) => [run.mutants.get(group) ?? run.mutant, run]));
    if (runs.size === 0) continue;
    await pool.use(group.runner);
    const found = await searchForTests(group, [...runs.keys()], onStart);
    const writer = acceptsNewTests(group) ? testWriter(group, groups, pool) : undefined;
    for (const [mutant, run] of runs) {
      const { catching, sketch, unbuildable } = found.get(mutant) ?? {};
      // Where the test cannot be written, as in Rill's format, naming its query still helps.
      const sql = writer ? undefined : catching?.candidate.properties.sql;
      if (unbuildable && run.reachedBy === 0) run.status = 'unbuildable';
      else if (typeof sql === 'string')
        advice.set(run, { advice: `${whySurvived(run)} A test that asks \`${sql}\` would catch it.` });
      else {
        const proven = catching && (await writer?.proven(catching));
        advice.set(
          run,
          adviceFor(run, group, proven, () => sketch && writer?.sketch(sketch)),
        );
      }
    }
  }
  return advice;
}

/**
 * Chooses the group to suggest a test for: the one that most often reaches the line, or else its resource.
 * For a policy, the group with the most kinds of caller comes before those.
 */
function bestGroup({ mutants }: MutantRun): BaselineGroup | undefined {
  const ranked = [...mutants].map(([group, { coverageIds, resource, mutation }]) => {
    const onResource = casesReaching(group, [group.project.resourceId(resource)]);
    return {
      group,
      writable: Number(acceptsNewTests(group)),
      callers: mutation.policy ? countCallers(onResource) : 0,
      line: casesReaching(group, coverageIds).length,
      resource: onResource.length,
    };
  });
  return ranked.sort(
    (a, b) =>
      b.writable - a.writable ||
      b.callers - a.callers ||
      b.line - a.line ||
      b.resource - a.resource ||
      startupCost(a.group) - startupCost(b.group),
  )[0]?.group;
}

function countCallers(cases: readonly TestCase[]): number {
  const requests = cases.flatMap(({ steps }) => steps.flatMap(({ request }) => request ?? []));
  return distinct(requests.map(({ claims }) => ({ written: claims?.attributes ?? {} }))).length;
}

function whySurvived({ mutant, reachedBy }: MutantRun): string {
  if (reachedBy === 0) return `No test ${mutant.missingTest}.`;
  return `${count(reachedBy, 'test')} ${reachedBy === 1 ? 'reaches this line, and still passes' : 'reach this line, and still pass'}.`;
}

/** `sketch` reserves a test's name, so it is called only where a new test would help, rather than new rows. */
function adviceFor(
  run: MutantRun,
  { sample }: BaselineGroup,
  proven: SuggestedTest | undefined,
  sketch: () => SuggestedTest | undefined,
): SurvivorAdvice {
  const { mutant, reachedBy } = run;
  const { missingRows, focus, resource, mutation } = mutant;
  const fact = whySurvived(run);
  if (proven) return { advice: fact, test: proven };

  const fixtures = Object.keys(sample.setup.fixtures).map((name) => name.toLowerCase());
  if (reachedBy === 0 && resource.kind === 'model' && fixtures.includes(resource.name.toLowerCase()))
    return {
      advice: `${fact} A fixture replaces the whole model. Name the fixture after what the model reads instead.`,
    };
  if (focus.on === 'refresh') {
    const rows =
      mutation.kind === 'change_unique_key' ? missingRows : 'rows that this mistake would lose or repeat';
    return {
      advice: `${fact} To see the mistake, a test must build the model, give its source ${rows}, and refresh it.`,
      test: sketch(),
    };
  }
  const lack = missingRows && `The fixtures may lack ${missingRows}.`;
  if (reachedBy === 0) return { advice: lack ? `${fact} ${lack}` : fact, test: sketch() };
  return {
    advice: `${fact} ${lack ?? 'Add a test with a user or an argument whose answer this mistake would change.'}`,
  };
}
