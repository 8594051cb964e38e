// Tells a test which fixtures a model lacks.
import { isFullPath } from '../connectors/sandbox.ts';
import type { AdviceEvent } from '../base/events.ts';
import { SluiceError } from '../base/errors.ts';
import { nearest } from '../base/text/nearest.ts';
import { allOf } from '../project/lookup.ts';
import { findByName } from '../project/names.ts';
import type { Model } from '../project/model.ts';
import type { BuildContext, ProjectSnapshot } from './build-context.ts';
import { adviceOnFixtures } from './column-advice.ts';

/** The end of a message, which shows the fixtures that would stand in for outside data. */
export function fixtureAdvice(...names: string[]): string {
  const entries = names.map((name) => {
    const key = /^[\w.-]+$/.test(name) ? name : JSON.stringify(name);
    return `\n  ${key}:\n    csv: |\n      <its columns>\n      <a few rows>`;
  });
  return `. Give it ${names.length > 1 ? 'these fixtures' : 'a fixture'}:\n\nfixtures:${entries.join('')}`;
}

/** Fixtures at the reads come first, since only with them does the model's own SQL run. */
export function sourceAdvice(model: Model, project: ProjectSnapshot): string {
  // The model that loads a dbview's source has no SQL of the user's, and the source goes by that name everywhere.
  const isSource = allOf(project.definition, 'dbview').some(({ shared }) =>
    findByName(shared.sources, model.name),
  );
  const reads = model.input.sql && !isSource ? readsWithoutFixture(model, project) : [];
  if (reads.length === 0) return fixtureAdvice(model.name);
  const whole = `A fixture named "${model.name}" would replace the whole model, whose SQL would then go untested.`;
  return `${fixtureAdvice(...reads)}\n\n${whole}`;
}

/** What may have made a model fail in a test: a read that has no fixture, a fixture's columns, or our translator. */
export function adviceOnFailure(error: SluiceError, build: BuildContext): AdviceEvent[] {
  const { model, graph, connectors } = build;
  const say = (message: string): AdviceEvent[] => [{ type: 'advice', message }];
  const lacking =
    error.code === 'missing_data' && connectors.sandboxed ? readsWithoutFixture(model, build) : [];
  const list = lacking.map((name) => JSON.stringify(name)).join(', ');
  const misspelt = () => misspeltFixtures(build).flatMap(say);
  if (list)
    return [
      ...say(`A fixture can stand in for what the model reads, if it has that name: ${list}.`),
      ...misspelt(),
    ];
  if (error.kind === 'unavailable' && connectors.sandboxed) return misspelt();
  const reads = graph.parentsOf({ name: model.name, model });
  const advice = adviceOnFixtures({ error, reads, sql: model.input.sql?.text ?? '' }, graph);
  return advice.length === 0 && error.code === 'untranslatable'
    ? say(`If the SQL is right, a fixture named "${model.name}" can stand in for the whole model.`)
    : advice;
}

/** The fixtures that no model reads, and whose names are close to one that would have stood in here. */
function misspeltFixtures(build: BuildContext): string[] {
  const { model, graph } = build;
  const wanted = [...readsWithoutFixture(model, build), model.name];
  return graph.unreadFixtures().flatMap((name) => {
    const meant = nearest(name, wanted);
    return meant ? `No model reads the fixture "${name}". Is it meant to be "${meant}"?` : [];
  });
}

/** A test that reads a file by its full path passes here on real data, and finds no such file in CI. */
export function warnOfRealFiles({ model, graph, connectors, observer }: BuildContext): void {
  if (!connectors.sandboxed) return;
  for (const { kind, name, place } of graph.unreplacedReads(model)) {
    if (kind !== 'files' || !isFullPath(name)) continue;
    const message = `the model "${model.name}" reads ${name} from this machine, and not from the project; give the suite a fixture with that name`;
    observer({ type: 'warning', message, place });
  }
}

function readsWithoutFixture(model: Model, { graph }: ProjectSnapshot): string[] {
  return graph.unreplacedReads(model).map(({ fixture }) => fixture);
}
