import type { Place } from '../../src/base/index.ts';
import { defaultEngine, engines } from '../../src/index.ts';
import type { Suite, TestCase } from '../suite/suite.ts';
import { queriesOf, rulesOf } from '../coverage/project/testable-project.ts';
import type { TestableResource, TestableProject } from '../coverage/project/testable-project.ts';
import { policyDrafts } from './mutators/policy.ts';
import { EditableFile } from './mutators/editable-file.ts';
import { queryDrafts } from './mutators/model-and-api.ts';
import type { MutantDraft, MutablePart, MutatorContext } from './mutators/draft.ts';
import { viewDrafts } from './mutators/metrics-view.ts';
import type { ChangedLines, Mutation } from './report.ts';

/** A mutation applied to one project: the changed files, and what a test must reach to notice them. */
export interface Mutant extends Omit<MutablePart, 'subject' | 'policy'>, Pick<MutantDraft, 'missingRows'> {
  /** The id is the same in every suite that has the mutated file. */
  readonly id: string;
  readonly mutation: Mutation;
  /** The new text of each changed file, by its path in the project. */
  readonly files: Readonly<Record<string, string>>;
  /** The models whose tables must be rebuilt for the mutant. */
  readonly models: readonly string[];
}

export async function makeMutants(
  project: TestableProject,
  suite: Suite,
  { setup, engine }: TestCase,
): Promise<Mutant[]> {
  const texts = new Map<string, EditableFile>();
  for (const path of new Set(project.resources.flatMap(placesOf).map((place) => place.path))) {
    const file = setup.files.get(path);
    if (file) texts.set(path, await EditableFile.read(path, file));
  }
  const { syntax, capabilities } = engines[engine ?? defaultEngine];
  const context: MutatorContext = {
    project,
    syntax,
    environment: suite.environment,
    live: suite.live,
    mergesByKey: capabilities.mergesByKey,
    fileOf: ({ path }) => texts.get(path) ?? new EditableFile(path, ''),
  };

  const mutants = new Map<string, Mutant>();
  for (const draft of project.resources.flatMap((resource) => draftsOf(resource, context))) {
    const mutant = mutantOf(draft, context);
    if (mutant) mutants.set(mutant.id, joined(mutants.get(mutant.id), mutant));
  }
  return [...mutants.values()];
}

/** A resource can be spread over its YAML, its SQL and the defaults in `rill.yaml`. */
function placesOf(resource: TestableResource): Place[] {
  const fields = resource.kind === 'metrics_view' ? [...resource.dimensions, ...resource.measures] : [];
  return [
    ...[resource, ...fields, ...rulesOf(resource)].map(({ place }) => place),
    ...queriesOf(resource).map(({ source }) => source.placeAt(0)),
  ];
}

function draftsOf(resource: TestableResource, context: MutatorContext): MutantDraft[] {
  const policies = policyDrafts(resource, context);
  if (resource.kind === 'explore' || resource.kind === 'canvas') return policies;
  const own =
    resource.kind === 'metrics_view' ? viewDrafts(resource, context) : queryDrafts(resource, context);
  return [...policies, ...own];
}

function mutantOf(draft: MutantDraft, context: MutatorContext): Mutant | undefined {
  const { kind, policy, subject, summary, text, place: own, ...part } = draft;
  const file = context.fileOf(own);
  if (text === undefined || text === file.text || isIgnored(file, own.line)) return undefined;
  const place = context.project.locate(own);
  return {
    ...part,
    id: `${place.path}:${place.line}:${place.column} ${kind} ${summary}`,
    mutation: { kind, policy, place, subject, summary, change: changedLines(file.text, text) },
    files: { [own.path]: text },
    models: part.resource.kind === 'model' ? [part.resource.name] : [],
  };
}

/** One line can serve several resources, through an anchor or `rill.yaml`. Its mutant changes them all. */
function joined(known: Mutant | undefined, mutant: Mutant): Mutant {
  if (!known) return mutant;
  return {
    ...known,
    files: { ...known.files, ...mutant.files },
    coverageIds: [...known.coverageIds, ...mutant.coverageIds],
    models: [...known.models, ...mutant.models],
  };
}

/** A `sluice: no-mutate` comment protects its own line or, if it stands alone, the next. */
function isIgnored(file: EditableFile, line: number): boolean {
  return (
    /(#|--)\s*sluice: no-mutate/.test(file.line(line)) ||
    /^\s*(#|--)\s*sluice: no-mutate/.test(file.line(line - 1))
  );
}

function changedLines(before: string, after: string): ChangedLines {
  const [old, fresh] = [before.split(/\r?\n/), after.split(/\r?\n/)];
  while (old.length > 0 && old.at(-1) === fresh.at(-1)) for (const lines of [old, fresh]) lines.pop();
  const first = old.findIndex((line, index) => line !== fresh[index]);
  const sides = [old, fresh].map((lines) => lines.slice(first < 0 ? old.length : first));
  const indents = sides.flat().map((line) => line.search(/\S/));
  const margin = Math.min(...indents.filter((width) => width >= 0));
  const [removed = '', added = ''] = sides.map((lines) => lines.map((line) => line.slice(margin)).join('\n'));
  return { before: removed, after: added };
}
