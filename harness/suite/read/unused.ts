// Warns of a fixture that nothing reads, and of a name under `live` that is no connector.
import { readFile } from 'node:fs/promises';
import { posix } from 'node:path';
import { didYouMean, groupBy, SluiceError, type YamlFile } from '../../../src/base/index.ts';
import {
  allOf,
  callsOf,
  duckdbSyntax,
  engineNames,
  fixturesOfRead,
  mayNameRead,
} from '../../../src/index.ts';
import { outsideReads, readProject, readsOfSql, tablesRead, templatesOf } from '../../../src/index.ts';
import type { ProjectDefinition } from '../../../src/index.ts';
import type { Keys } from '../../compare/index.ts';
import { ProjectFolder } from '../project-folder.ts';
import type { ProjectFile, SuiteContent, TestCase, Warning } from '../suite.ts';

/** SQL that reads a URL uses these without naming them. */
const impliedConnectors = [...engineNames, 's3', 'gcs', 'azure', 'https', 'local_file'];
const isDefinition = (path: string) => /\.(ya?ml|sql)$/.test(path);

export async function findUnused(file: YamlFile, suite: SuiteContent): Promise<Warning[]> {
  const { cases, live, environment } = suite;
  const stems = new Set(
    [...new Set(cases.map(({ setup }) => setup.files))].flatMap((files) =>
      [...files.keys()].filter(isDefinition).map((path) => posix.parse(path).name.toLowerCase()),
    ),
  );
  const written = new Set(Array.from(file.text.matchAll(/\b(?:FROM|JOIN)\s+([\w.]+)/g), ([, name]) => name));
  // Reading the project takes time, so it is done only for a name that is not plainly in use.
  const suspects = fixtureKeys(file, cases).filter(
    ({ name }) => !stems.has(name.toLowerCase()) && !written.has(name),
  );
  if (suspects.length === 0 && live.length === 0) return [];
  const projects = await readProjects(cases, environment);
  if (!projects) return [];

  const texts = await looseTexts(cases, projects);
  const tables = [
    ...projects.flatMap(tableNames),
    ...texts.flatMap((text) => tablesRead(text, duckdbSyntax)),
  ];
  const known = new Set([...tables, ...texts].map((name) => name.toLowerCase()));
  const reads = projects.flatMap((project) => [
    ...allOf(project, 'model').flatMap((model) => outsideReads(project, model, environment)),
    ...texts.flatMap((text) => readsOfSql(project, text)),
  ]);
  const names = suspects.map(({ name }) => name).filter(mayNameRead);
  const standIns = new Set(
    names.filter((name) => reads.some((read) => fixturesOfRead(read, [name]).length > 0)),
  );
  const candidates = [...reads.map(({ fixture }) => fixture), ...tables];
  const unread = suspects.filter(({ name }) => !known.has(name.toLowerCase()) && !standIns.has(name));

  const connectors = [...projects.flatMap(connectorNames), ...impliedConnectors];
  const isConnector = (name: string) =>
    known.has(name) || connectors.some((each) => each.toLowerCase() === name);
  return [
    ...unread.map(({ name, keys }) => ({
      message: `nothing reads the fixture "${name}"${didYouMean(name, candidates)}`,
      place: file.placeOf(keys),
    })),
    ...live.flatMap((name, index) =>
      isConnector(name.toLowerCase())
        ? []
        : {
            message: `"${name}" under live is no connector of the project${didYouMean(name, connectors)}`,
            place: file.placeOf(['live', index]),
          },
    ),
  ];
}

/** Each place where the suite gives a fixture, less those of tests that do not run on its engines. */
function fixtureKeys(file: YamlFile, cases: readonly TestCase[]): { name: string; keys: Keys }[] {
  const steps = cases.flatMap((each) => each.steps.filter(({ change }) => change).map(({ keys }) => keys));
  const owners = [[], ...file.keysAt(['overrides']).map((engine) => ['overrides', engine]), ...steps];
  const all = owners.flatMap((keys) =>
    file.keysAt([...keys, 'fixtures']).map((name) => ({ name, keys: [...keys, 'fixtures', name] })),
  );
  return [...groupBy(all, ({ name }) => name).values()].map(([first]) => first);
}

/** The project as each setup has it, and as each step leaves it. Undefined if one cannot be read. */
async function readProjects(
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
async function looseTexts(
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
  const words = broken.map(async ([, each]) =>
    ('text' in each ? each.text : await readFile(each.source, 'utf8')).split(/[\s'"(),[\]]+/),
  );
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

function tableNames({ resources, broken }: ProjectDefinition): string[] {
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

function connectorNames({ resources, broken, olapConnector, variables }: ProjectDefinition): string[] {
  const used = resources.flatMap((resource) => {
    if (resource.kind === 'connector') return [resource.name];
    if (resource.kind === 'dbview') return [resource.connection];
    if (resource.kind === 'metrics_view') return [resource.source?.connector];
    if (resource.kind !== 'model') return [];
    return [resource.input, resource.output, resource.stage, ...resource.tests].map(
      (each) => each?.connector,
    );
  });
  const inVariables = Object.keys(variables).map((name) => /^connector\.([^.]+)\./i.exec(name)?.[1]);
  return [olapConnector, ...used, ...broken.map(({ name }) => name), ...inVariables].filter(
    (name) => name !== undefined,
  );
}
