import { clickhouseSyntax, duckdbSyntax, type Place } from '../../src/index.ts';
import type { Suite, TestCase } from '../suite/suite.ts';
import { queriesOf, type Audited, type AuditedProject } from '../coverage/project/audited-project.ts';
import { rulesOf } from '../coverage/project/rules.ts';
import { policyDrafts } from './breaks/policy.ts';
import { ProjectText } from './breaks/project-text.ts';
import { queryDrafts } from './breaks/queries.ts';
import type { Draft, Site, Surroundings } from './breaks/site.ts';
import { viewDrafts } from './breaks/view.ts';
import type { Change, Mutation } from './report.ts';

/** A mutation, as it is made in one project. */
export interface Mutant extends Omit<Site, 'subject' | 'policy'>, Pick<Draft, 'needs'> {
  /** The same in every suite that has the file. */
  readonly id: string;
  readonly mutation: Mutation;
  /** Path in the project -> text. */
  readonly files: Readonly<Record<string, string>>;
  /** Those whose tables it changes. */
  readonly models: readonly string[];
}

export async function mutantsOf(
  project: AuditedProject,
  suite: Suite,
  { setup, engine }: TestCase,
): Promise<Mutant[]> {
  const texts = new Map<string, ProjectText>();
  for (const path of new Set(project.resources.flatMap(placesOf).map((place) => place.path))) {
    const file = setup.files.get(path);
    if (file) texts.set(path, await ProjectText.read(path, file));
  }
  const around: Surroundings = {
    project,
    syntax: engine === 'clickhouse' ? clickhouseSyntax : duckdbSyntax,
    environment: suite.environment,
    live: suite.live,
    mergesByKey: engine !== 'clickhouse',
    fileOf: ({ path }) => texts.get(path) ?? new ProjectText(path, ''),
  };

  const mutants = new Map<string, Mutant>();
  for (const draft of project.resources.flatMap((resource) => draftsOf(resource, around))) {
    const mutant = mutantOf(draft, around);
    if (mutant) mutants.set(mutant.id, joined(mutants.get(mutant.id), mutant));
  }
  return [...mutants.values()];
}

/** A resource can be spread over its YAML, its SQL and the defaults in `rill.yaml`. */
function placesOf(resource: Audited): Place[] {
  const fields = resource.kind === 'metrics_view' ? [...resource.dimensions, ...resource.measures] : [];
  return [
    ...[resource, ...fields, ...rulesOf(resource)].map(({ place }) => place),
    ...queriesOf(resource).map(({ source }) => source.placeAt(0)),
  ];
}

function draftsOf(resource: Audited, around: Surroundings): Draft[] {
  const own = resource.kind === 'metrics_view' ? viewDrafts(resource, around) : queryDrafts(resource, around);
  return [...policyDrafts(resource, around), ...own];
}

function mutantOf(draft: Draft, around: Surroundings): Mutant | undefined {
  const { kind, policy, subject, summary, text, place: own, ...site } = draft;
  const file = around.fileOf(own);
  if (text === undefined || text === file.text || isIgnored(file, own.line)) return undefined;
  const place = around.project.locate(own);
  return {
    ...site,
    id: `${place.path}:${place.line}:${place.column} ${kind} ${summary}`,
    mutation: { kind, policy, place, subject, summary, change: changeOf(file.text, text) },
    files: { [own.path]: text },
    models: site.resource.kind === 'model' ? [site.resource.name] : [],
  };
}

/** One line can serve several resources, through an anchor or `rill.yaml`. It breaks for all of them at once. */
function joined(known: Mutant | undefined, mutant: Mutant): Mutant {
  if (!known) return mutant;
  return {
    ...known,
    files: { ...known.files, ...mutant.files },
    marks: [...known.marks, ...mutant.marks],
    models: [...known.models, ...mutant.models],
  };
}

function isIgnored(file: ProjectText, line: number): boolean {
  return (
    /(#|--)\s*sluice: no-mutate/.test(file.line(line)) ||
    /^\s*(#|--)\s*sluice: no-mutate/.test(file.line(line - 1))
  );
}

function changeOf(before: string, after: string): Change {
  const [old, fresh] = [before.split(/\r?\n/), after.split(/\r?\n/)];
  while (old.length > 0 && old.at(-1) === fresh.at(-1)) for (const lines of [old, fresh]) lines.pop();
  const first = old.findIndex((line, index) => line !== fresh[index]);
  const sides = [old, fresh].map((lines) => lines.slice(first < 0 ? old.length : first));
  const margin = Math.min(
    ...sides
      .flat()
      .map((line) => line.search(/\S/))
      .filter((width) => width >= 0),
  );
  const [removed = '', added = ''] = sides.map((lines) => lines.map((line) => line.slice(margin)).join('\n'));
  return { before: removed, after: added };
}
