// Gathers the names of the tables and connectors that a suite's project and tests may use.
import { readFile } from 'node:fs/promises';
import { SluiceError } from '../../../src/base/index.ts';
import { callsOf, callText, readProject, templatesOf, type ProjectDefinition } from '../../../src/index.ts';
import { ProjectFolder } from '../project-folder.ts';
import type { ProjectFile, TestCase } from '../suite.ts';

export const isDefinition = (path: string): boolean => /\.(ya?ml|sql)$/.test(path);

/** The project as each setup has it, and as each step leaves it. Undefined if one cannot be read. */
export async function readProjects(
  cases: readonly TestCase[],
  environment: string,
): Promise<ProjectDefinition[] | undefined> {
  const versions = new Map<object, { files: [string, ProjectFile][]; testCase: TestCase }>();
  for (const testCase of cases) {
    const { setup, steps } = testCase;
    versions.set(setup, { files: [...setup.files], testCase });
    for (const { change } of steps) {
      const added = [...(change?.files ?? [])].filter(
        (entry): entry is [string, ProjectFile] => entry[1] !== null,
      );
      if (change && added.length > 0) versions.set(change, { files: [...setup.files, ...added], testCase });
    }
  }
  try {
    const projects: ProjectDefinition[] = [];
    for (const { files, testCase } of versions.values()) {
      const folder = await ProjectFolder.create(new Map(files.filter(([path]) => isDefinition(path))));
      const options = { environment, variables: testCase.setup.variables, olap: testCase.engine };
      projects.push(await readProject(folder.path, options).finally(() => folder.remove()));
    }
    return projects;
  } catch (error) {
    // Such a project fails its tests, which say why.
    if (error instanceof SluiceError) return undefined;
    throw error;
  }
}

/** The texts that may be SQL or a table's name, and that no resource's list of reads accounts for. */
export async function looseTexts(
  cases: readonly TestCase[],
  projects: readonly ProjectDefinition[],
): Promise<string[]> {
  const strings = (value: unknown): string[] =>
    typeof value === 'string'
      ? [value]
      : typeof value === 'object'
        ? Object.values(value ?? {}).flatMap(strings)
        : [];
  const requests = cases.flatMap(({ steps }) => steps.flatMap(({ request }) => request ?? []));
  const brokenPaths = new Set(
    projects.flatMap(({ broken }) => broken.flatMap(({ errors }) => errors[0]?.place?.path ?? [])),
  );
  const broken = [...(cases[0]?.setup.files ?? [])].filter(([path]) => brokenPaths.has(path));
  // What a file that does not parse reads is unknown, so each of its words may be a table.
  const words = broken.map(async ([, each]) => wordsOf(await textOf(each)));
  const texts = [
    ...requests.flatMap(({ properties, args, claims }) => strings([properties, args, claims])),
    ...projects.flatMap(({ variables, resources }) => [
      ...Object.values(variables),
      ...resources.flatMap(templatesOf).map(({ text }) => text),
      ...resources.flatMap(callsOf).flatMap(({ properties }) => strings(properties)),
    ]),
    ...(await Promise.all(words)).flat(),
  ];
  const refs = texts.flatMap((text) =>
    Array.from(text.matchAll(/\bref\s+"([^"]+)"/g), ([, name = '']) => name),
  );
  return [...new Set([...texts, ...refs])];
}

export function tableNames({ resources, broken }: ProjectDefinition): string[] {
  const own = resources.flatMap((resource) => {
    if (resource.kind === 'model') return [resource.name, resource.output.table];
    if (resource.kind === 'dbview') return resource.shared.sources.map(({ name }) => name);
    if (resource.kind !== 'metrics_view') return [];
    return [resource, ...resource.rollups, ...resource.annotations].flatMap(({ source }) => {
      const parts = [source?.connector, source?.database, source?.schema, source?.name].filter(Boolean);
      return parts.map((_, at) => parts.slice(at).join('.'));
    });
  });
  return [
    ...own,
    ...broken.map(({ name }) => name),
    ...resources.flatMap(({ reads }) => reads.flatMap((name) => [name, name.replace(/^.*\./, '')])),
  ];
}

export function connectorNames({ resources, broken, olapConnector, variables }: ProjectDefinition): string[] {
  const used = resources.flatMap((resource) => {
    if (resource.kind === 'connector') return [resource.name];
    if (resource.kind === 'dbview') return [resource.connection];
    if (resource.kind === 'metrics_view') return [resource.source?.connector];
    if (resource.kind !== 'model') return callsOf(resource).map((call) => callText(call, 'connector')?.text);
    return [resource.input, resource.output, resource.stage, ...resource.tests].map(
      (each) => each?.connector,
    );
  });
  const inVariables = Object.keys(variables).map((name) => /^connector\.([^.]+)\./i.exec(name)?.[1]);
  return [olapConnector, ...used, ...broken.map(({ name }) => name), ...inVariables].filter(
    (name) => name !== undefined,
  );
}

/** A file that cannot be read fails the tests, which say why. */
export async function textOf(file: ProjectFile): Promise<string> {
  return 'text' in file ? file.text : readFile(file.source, 'utf8').catch(() => '');
}

export function wordsOf(text: string): string[] {
  return text.split(/[\s'"(),[\]]+/);
}
