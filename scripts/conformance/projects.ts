import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join, parse } from 'node:path';
import { withDir } from 'tmp-promise';
import { z } from 'zod';
import { differences, SluiceError, type DifferenceId, type Observer } from '../../src/base/index.ts';
import { checkProject, openRuntime } from '../../src/index.ts';
import { type Check, readCases } from './check.ts';

const recordedProject = z.object({
  name: z.string(),
  topic: z.string(),
  files: z.record(z.string(), z.string()),
  rill: z.object({ failures: z.array(z.object({ path: z.string(), message: z.string() })) }),
});

/** An error, or a report if it has a `difference`. */
interface Finding {
  readonly path: string | undefined;
  readonly message: string;
  readonly difference?: DifferenceId | undefined;
  readonly fromCheck?: boolean;
}

const declaresDashboard = /^(type|kind): *(explore|canvas|component|theme|alert|report)\b/m;
const dashboardTopics = ['explore', 'canvas', 'component', 'theme', 'alert', 'report'];

/** Whether these make Rill fail depends on the folder that it was started in, or on a race. */
const dependsOnLuck: readonly (DifferenceId | undefined)[] = ['relative-path', 'unseen-dependency'];

/** The environment under which Rill's verdicts were recorded. */
const environment = 'test';

/** Checks and builds each recorded project that is about dashboards, or each other one. `only` picks cases by name. */
export async function checkRecordedProjects(
  path: string,
  onDashboards: boolean,
  only: RegExp,
): Promise<Check[]> {
  const checks: Check[] = [];
  for (const recorded of await readCases(path, z.array(recordedProject))) {
    const hasDashboard =
      dashboardTopics.includes(recorded.topic) ||
      Object.values(recorded.files).some((text) => declaresDashboard.test(text));
    if (hasDashboard !== onDashboards || !only.test(recorded.name)) continue;
    checks.push(judge(recorded, await findingsIn(recorded.files)));
  }
  return checks;
}

/** A project that Rill accepts must have no error. Each file that Rill refuses needs an error or a report. */
function judge(
  { name, files, rill: { failures } }: z.output<typeof recordedProject>,
  found: Finding[],
): Check {
  // Rill looks at an API's query only when it is called. `check` says beforehand that each call will fail.
  const foretellsCall = ({ path = '', fromCheck, difference }: Finding) =>
    failures.length === 0 && fromCheck && !difference && /^type: *api\b/m.test(files[path] ?? '');
  const refusals = found.filter(
    (each) =>
      !foretellsCall(each) && (!each.difference || differences[each.difference].severity === 'refused'),
  );
  // A YAML and an SQL file with one stem are one resource.
  const stem = (path = '') => path.replace(/\.(ya?ml|sql)$/, '');
  const causes = [...refusals, ...found.filter(({ difference }) => dependsOnLuck.includes(difference))];
  const missed = failures.filter(({ path }) => !causes.some((refusal) => stem(refusal.path) === stem(path)));
  const list = (items: readonly Finding[]) =>
    items.map(({ path, message }) => `\n  ${path}: ${message}`).join('');
  const problem =
    failures.length === 0 && refusals.length > 0
      ? `Rill accepts this, but Sluice says:${list(refusals)}`
      : missed.length > 0
        ? `Rill refuses:${list(missed)}\nSluice says:${list(found) || ' nothing'}`
        : undefined;
  const reports = [...new Set(found.flatMap(({ difference }) => difference ?? []))];
  const same = failures.length === 0 || found.some(({ difference }) => !difference);
  return { name, problem, same, reports };
}

function findingsIn(files: Readonly<Record<string, string>>): Promise<Finding[]> {
  return withDir(
    async ({ path: folder }) => {
      for (const [path, text] of Object.entries(files)) {
        await mkdir(dirname(join(folder, path)), { recursive: true });
        await writeFile(join(folder, path), text);
      }
      const checked = (await checkProject(folder, [environment])).problems
        .filter(({ severity, difference }) => severity === 'error' || difference)
        .map(({ place, message, difference }) => ({
          path: place.path,
          message,
          difference,
          fromCheck: true,
        }));
      return [...checked, ...(await findingsOfBuild(folder, Object.keys(files)))];
    },
    { unsafeCleanup: true },
  );
}

/** Builds every resource in a sandbox, as the `resource_status` resolver does. */
async function findingsOfBuild(folder: string, paths: readonly string[]): Promise<Finding[]> {
  const found: Finding[] = [];
  const record = (error: unknown): undefined => {
    if (!(error instanceof SluiceError)) throw error;
    found.push({ path: error.place?.path, message: error.message });
  };
  const sandbox = { server: () => Promise.resolve({ kind: 'embedded' as const }) };
  const runtime = await openRuntime(folder, { environment, sandbox }).catch(record);
  if (!runtime) return found;
  const observer: Observer = (event) => {
    // A report with no place is about the question that is asked here, and not about the project.
    if (event.type !== 'warning' || !event.difference || !event.place) return;
    found.push({ path: event.place?.path, message: event.message, difference: event.difference });
  };
  try {
    const request = { resolver: 'resource_status', properties: { where_error: true }, observer };
    const answer = await runtime.resolve({ ...request, claims: { skipChecks: true } }).catch(record);
    for (const [type, name, , message] of answer?.rows ?? []) {
      const resource = runtime.definition.resources.find(
        (each) => each.name === name && each.kind.replace('_', '') === z.string().parse(type).toLowerCase(),
      );
      // A resource that a default in rill.yaml breaks has its error there, and Rill blames the resource's own file.
      const path = resource?.place.path ?? paths.find((each) => parse(each).name === name);
      if (path) found.push({ path, message: z.string().parse(message) });
    }
    for (const error of runtime.definition.broken.flatMap(({ errors }) => errors)) record(error);
  } finally {
    await runtime.close();
  }
  return found;
}
