// Warns of a fixture that nothing reads, and of a name under `live` that is no connector.
import { posix } from 'node:path';
import { didYouMean, groupBy, type YamlFile } from '../../../src/base/index.ts';
import { allOf, duckdbSyntax, engineNames, fixturesOfRead, mayNameRead } from '../../../src/index.ts';
import { outsideReads, readsOfSql, tablesRead } from '../../../src/index.ts';
import type { Keys } from '../../compare/index.ts';
import type { SuiteContent, TestCase, Warning } from '../suite.ts';
import {
  connectorNames,
  isDefinition,
  looseTexts,
  readProjects,
  tableNames,
  textOf,
  wordsOf,
} from './names-in-use.ts';

/** SQL that reads a URL uses these without naming them. */
const impliedConnectors = [...engineNames, 's3', 'gcs', 'azure', 'https', 'local_file'];

export async function findUnused(file: YamlFile, suite: SuiteContent): Promise<Warning[]> {
  const { cases, live, environment } = suite;
  const suspects = await notPlainlyRead(file, cases);
  if (suspects.length === 0 && live.length === 0) return [];
  const projects = await readProjects(cases, environment);
  if (!projects) return [];

  const texts = await looseTexts(cases, projects);
  const tables = [
    ...projects.flatMap(tableNames),
    ...texts.flatMap((text) => tablesRead(text, duckdbSyntax)),
  ];
  const known = new Set([...tables, ...texts].map((name) => name.toLowerCase()));
  const isPrefix = (connector: string) => suspects.some(({ name }) => name.startsWith(`${connector}.`));
  const reads = projects.flatMap((project) => [
    ...allOf(project, 'model').flatMap((model) => outsideReads(project, model, environment)),
    ...[...new Set([project.olapConnector, ...connectorNames(project).filter(isPrefix)])].flatMap(
      (connector) => texts.flatMap((text) => readsOfSql(project, text, connector)),
    ),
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
            message: `"${name}" is listed under "live", but the project has no such connector${didYouMean(name, connectors)}`,
            place: file.placeOf(['live', index]),
          },
    ),
  ];
}

/** Reading the project takes time, so it is done only for a fixture that no file's name or text plainly uses. */
async function notPlainlyRead(
  file: YamlFile,
  cases: readonly TestCase[],
): Promise<{ name: string; keys: Keys }[]> {
  const files = [...new Set(cases.map(({ setup }) => setup.files))]
    .flatMap((each) => [...each])
    .filter(([path]) => isDefinition(path));
  const stems = new Set(files.map(([path]) => posix.parse(path).name.toLowerCase()));
  const written = new Set(Array.from(file.text.matchAll(/\b(?:FROM|JOIN)\s+([\w.]+)/g), ([, name]) => name));
  const others = fixtureKeys(file, cases).filter(
    ({ name }) => !stems.has(name.toLowerCase()) && !written.has(name),
  );
  const texts = others.length > 0 ? await Promise.all(files.map(([, each]) => textOf(each))) : [];
  const words = new Set(texts.flatMap(wordsOf));
  return others.filter(({ name }) => !name.includes('/') || !words.has(name));
}

/** The first place where the suite gives each fixture. */
function fixtureKeys(file: YamlFile, cases: readonly TestCase[]): { name: string; keys: Keys }[] {
  const steps = cases.flatMap((each) => each.steps.filter(({ change }) => change).map(({ keys }) => keys));
  const owners = [[], ...file.keysAt(['overrides']).map((engine) => ['overrides', engine]), ...steps];
  const all = owners.flatMap((keys) =>
    file.keysAt([...keys, 'fixtures']).map((name) => ({ name, keys: [...keys, 'fixtures', name] })),
  );
  return [...groupBy(all, ({ name }) => name).values()].map(([first]) => first);
}
