import { reportOf } from '../base/differences/register.ts';
import { isFullPath, OutOfReachError } from '../connectors/sandbox.ts';
import type { AdviceEvent } from '../base/events.ts';
import { formatPlace, messageOf, SluiceError, type ErrorCode, type Place } from '../base/errors.ts';
import { nearest } from '../base/text/nearest.ts';
import { isTrueText } from '../base/text/flags.ts';
import { missingColumnsOf } from '../engines/missing-columns.ts';
import { allOf } from '../project/lookup.ts';
import { findByName } from '../project/names.ts';
import type { Model, ModelInput } from '../project/model.ts';
import type { BuildContext, ProjectSnapshot } from './build-context.ts';
import { adviceOnFixtures } from './fixture-advice.ts';
import { outsideReads } from './reads/outside-reads.ts';

/** Runs a task, and gives `place` to any error from it that has none. */
export async function withPlace<T>(place: Place | undefined, task: () => Promise<T>): Promise<T> {
  try {
    return await task();
  } catch (error) {
    if (!(error instanceof SluiceError) || error.place || error instanceof OutOfReachError) throw error;
    throw error.with({ place });
  }
}

export function modelError(model: Model, error: unknown, project: ProjectSnapshot): SluiceError {
  const { connectors } = project;
  const known = error instanceof SluiceError ? error : undefined;
  if (known?.kind === 'aborted') return known;
  const advice = error instanceof OutOfReachError && connectors.sandboxed ? sourceAdvice(model, project) : '';
  const message = connectors.redaction.apply(`model "${model.name}": ${messageOf(error)}${advice}`);
  const blamedAt = known?.kind === 'query' ? placeOfBlamedName(model.input, known) : undefined;
  const place = (advice ? undefined : known?.place) ?? blamedAt ?? model.place;
  return new SluiceError(known?.kind === 'unavailable' ? 'unavailable' : 'project', message, {
    code: known?.code,
    missingColumn: known?.missingColumn,
    place,
    cause: known ? undefined : error,
  });
}

/** The variable that decides whether each of these failures is only a warning. */
export const warnOnFailure: Partial<Record<ErrorCode, string>> = {
  data_test_failed: 'rill.model.tests_warn_on_failure',
  partitions_failed: 'rill.model.partitions_warn_on_failure',
};

/**
 * Whether this is a failed data test or partition that the project takes as a warning, as it does by default
 * in `prod`. Either way the failure is told to the build's observer.
 */
export function isOnlyWarning({ code, kind, message, place }: SluiceError, build: BuildContext): boolean {
  const setting = code && kind === 'project' ? warnOnFailure[code] : undefined;
  if (setting === undefined) return false;
  const value = build.definition.variables[setting];
  const warns = value === undefined ? build.environment === 'prod' : isTrueText(value);
  const warning = `${message}\nTo make this a failure, set the variable \`${setting}\` to false.`;
  build.observer(
    warns ? { type: 'warning', message: warning, place, code } : reportOf('failed-model-rows', place),
  );
  return warns;
}

/** The end of a message, which shows the fixtures that would stand in for outside data. */
export function fixtureAdvice(...names: string[]): string {
  const entries = names.map((name) => {
    const key = /^[\w.-]+$/.test(name) ? name : JSON.stringify(name);
    return `\n  ${key}:\n    csv: |\n      <its columns>\n      <a few rows>`;
  });
  return `. Give it ${names.length > 1 ? 'these fixtures' : 'a fixture'}:\n\nfixtures:${entries.join('')}`;
}

/** Fixtures at the reads come first, since only with them does the model's own SQL run. */
function sourceAdvice(model: Model, project: ProjectSnapshot): string {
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
export function warnOfRealFiles(build: BuildContext): void {
  const { model, definition, environment, connectors, replacedReads, observer } = build;
  if (!connectors.sandboxed) return;
  for (const { kind, name, fixture, place } of outsideReads(definition, model, environment)) {
    if (kind !== 'files' || !isFullPath(name) || replacedReads.some((read) => read.fixture === fixture))
      continue;
    const message = `the model "${model.name}" reads ${name} from this machine, and not from the project; give the suite a fixture with that name`;
    observer({ type: 'warning', message, place });
  }
}

function readsWithoutFixture(model: Model, { definition, environment, graph }: ProjectSnapshot): string[] {
  const replaced = new Set(graph.replacedReads(model).map(({ fixture }) => fixture));
  return outsideReads(definition, model, environment)
    .map(({ fixture }) => fixture)
    .filter((fixture) => !replaced.has(fixture));
}

/** The last part of the name in `column "x"`, ``identifier `x` ``, `identifier 'db.x'` or `with name x`. */
const blamed =
  /(?:column(?! named| with name)|[Ii]dentifier|named?|near|Referenced table) ["'`]?(?:\w+\.)*(\w+)/;

/** The alias of the table that lacks a column, in `Table "t" does not have` or `identifier 't.x'`. */
const blamedAlias = /(\w+)(?:" does not have|\.\w+["'`])/;

/**
 * The line of a model's SQL that holds the name of which an engine complains, if only one does. The
 * engine's own position is of no use: it counts in rendered SQL, inside a statement of ours.
 */
function placeOfBlamedName({ sql, preExec, postExec }: ModelInput, error: SluiceError): Place | undefined {
  const complaint = error.message.split('\n', 1).join();
  const name = blamed.exec(complaint)?.[1] ?? missingColumnsOf(error).find((each) => /^\w+$/.test(each));
  if (name === undefined) return undefined;
  const placesOf = (pattern: string) =>
    [sql, preExec, postExec].flatMap((source) =>
      source
        ? [...source.text.matchAll(new RegExp(`\\b${pattern}\\b`, 'gi'))].map(({ index }) =>
            source.placeAt(index),
          )
        : [],
    );
  const alias = blamedAlias.exec(complaint)?.[1];
  const [qualified] = alias === undefined ? [] : placesOf(`${alias}\\W{1,3}${name}`);
  const places = placesOf(name);
  return qualified ?? (new Set(places.map(formatPlace)).size === 1 ? places[0] : undefined);
}
