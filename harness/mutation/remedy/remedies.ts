import { count } from '../../text/wording.ts';
import type { Mutant } from '../mutants.ts';
import type { Remedy, SuggestedTest } from '../report.ts';
import { casesReaching, type Station } from '../trial/baseline.ts';
import type { OpenBenches } from '../trial/bench.ts';
import type { Trial } from '../trial/trials.ts';
import { distinct } from './callers.ts';
import { search } from './search.ts';
import { isPlain, suggester } from './suggester.ts';

/** What would catch each survivor. One that no test reached, and that proves not to build, changes its status. */
export async function findRemedies(
  survivors: readonly Trial[],
  stations: readonly Station[],
  benches: OpenBenches,
  onStart: (mutant: Mutant) => void,
): Promise<Map<Trial, Remedy>> {
  const remedies = new Map<Trial, Remedy>();
  const homes = new Map(survivors.map((trial) => [trial, homeOf(trial)]));
  for (const station of stations) {
    const own = new Map<Mutant, Trial>();
    for (const [trial, home] of homes)
      if (home === station) own.set(trial.mutants.get(station) ?? trial.mutant, trial);
    if (own.size === 0) continue;
    await benches.use(station.bench);
    const findings = await search(station, [...own.keys()], onStart);
    const suggest = suggester(station, stations, benches);
    for (const [mutant, trial] of own) {
      const { proof, sketch, unbuildable } = findings.get(mutant) ?? {};
      if (unbuildable && trial.reachedBy === 0) {
        trial.status = 'unbuildable';
        continue;
      }
      const proven = proof && (await suggest.proven(proof));
      // Rill's format has no place for the test as it would be written, but the question still helps.
      const question = isPlain(station) ? undefined : proof?.probe.properties.sql;
      if (typeof question === 'string')
        remedies.set(trial, { advice: `${factOf(trial)} A test that asks \`${question}\` would catch it.` });
      else
        remedies.set(
          trial,
          remedyOf(trial, station, proven, () => sketch && suggest.sketch(sketch)),
        );
    }
  }
  return remedies;
}

/**
 * Where tests like the missing one are: the suite that most often reaches the line, or else its resource.
 * For a policy, the suite with the most kinds of caller comes before those.
 */
function homeOf({ mutants }: Trial): Station | undefined {
  const ranked = [...mutants].map(([station, { marks, resource, mutation }]) => ({
    station,
    line: casesReaching(station, marks).length,
    resource: casesReaching(station, [station.project.markOfResource(resource)]).length,
    callers: mutation.policy ? countCallers(station, resource) : 0,
    slow: Number(station.bench.sample.engine === 'clickhouse'),
    plain: Number(isPlain(station)),
  }));
  return ranked.sort(
    (a, b) =>
      b.plain - a.plain ||
      b.callers - a.callers ||
      b.line - a.line ||
      b.resource - a.resource ||
      a.slow - b.slow,
  )[0]?.station;
}

function countCallers(station: Station, resource: Mutant['resource']): number {
  const steps = casesReaching(station, [station.project.markOfResource(resource)]).flatMap(
    ({ steps }) => steps,
  );
  return distinct(
    steps.flatMap(({ request }) => (request ? { written: request.claims?.attributes ?? {} } : [])),
  ).length;
}

function factOf({ mutant, reachedBy }: Trial): string {
  if (reachedBy === 0) return `No test ${mutant.gap}.`;
  return `${count(reachedBy, 'test')} ${reachedBy === 1 ? 'reaches it and passes' : 'reach it and pass'} either way.`;
}

/** `sketch` is asked for only where a new question would help, rather than new rows. */
function remedyOf(
  trial: Trial,
  { bench }: Station,
  proven: SuggestedTest | undefined,
  sketch: () => SuggestedTest | undefined,
): Remedy {
  const { mutant, reachedBy } = trial;
  const { needs, focus, resource, mutation } = mutant;
  const fact = factOf(trial);
  if (proven) return { advice: fact, test: proven };

  const fixtures = Object.keys(bench.sample.setup.fixtures).map((name) => name.toLowerCase());
  if (reachedBy === 0 && resource.kind === 'model' && fixtures.includes(resource.name.toLowerCase()))
    return { advice: `${fact} A fixture stands in for it; give fixtures for what it reads instead.` };
  if (focus.on === 'refresh') {
    const rows =
      mutation.kind === 'change_unique_key' ? needs : 'rows that a wrong refresh would lose or repeat';
    return { advice: `${fact} Give the second refresh new fixtures, with ${rows}.`, test: sketch() };
  }
  const lack = needs && `The fixtures may lack ${needs}.`;
  if (reachedBy === 0) return { advice: lack ? `${fact} ${lack}` : fact, test: sketch() };
  return {
    advice: `${fact} ${lack ?? 'It takes a caller or an argument for which this alone decides the answer.'}`,
  };
}
