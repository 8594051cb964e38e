import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { settingsFiles } from '../project/files/list-files.ts';
import { openSqlParser } from '../engines/duckdb/parser.ts';
import { openInMemory } from '../engines/duckdb/driver.ts';
import { Redaction } from '../connectors/redaction.ts';
import { systemClock } from '../time/clock.ts';
import { breaksProduction, reportOf } from '../base/differences/register.ts';
import { formatPlace, SluiceError, type Place } from '../base/errors.ts';
import { readProject, SettingsError } from '../project/read.ts';
import { callsOf } from '../project/texts.ts';
import { readQuerySettings } from '../project/query-settings.ts';
import { dashboardResources } from '../project/dashboards/lookup.ts';
import type { Resource } from '../project/resources.ts';
import { checkDashboard } from './dashboards.ts';
import type { Inspection, Problem } from './inspection.ts';
import { checkQueries } from './queries.ts';
import { checkOlapConnector, checkReferences } from './references.ts';
import { checkSql } from './sql.ts';
import { checkTemplates } from './templates.ts';
import { checkPolicy } from './policies.ts';
import { reportQueryDifferences, reportViewDifferences } from './query-differences.ts';
import { warnOfDroppedFields, warnOfQuery, warnOfRollups } from './rill-differences.ts';

export interface CheckReport {
  readonly resources: number;
  /** The problems are sorted by file and line. `only` names the environment, if just one has the problem. */
  readonly problems: readonly (Problem & { readonly only?: string | undefined })[];
}

const settingsPlace: Place = { path: 'rill.yaml', line: 1 };

export async function findProblems(folder: string, environments: readonly string[]): Promise<CheckReport> {
  const found = new Map<string, Problem & { readonly under: Set<string> }>();
  const parser = await openSqlParser();
  let scratch: ReturnType<typeof openInMemory> | undefined;
  let resources = 0;
  try {
    for (const environment of environments) {
      const record = (problem: Problem) => {
        const key = `${formatPlace(problem.place)} ${problem.message}`;
        const known = found.get(key) ?? { ...problem, under: new Set<string>() };
        found.set(key, known);
        known.under.add(environment);
      };
      const base: Omit<Inspection, 'project'> = {
        folder,
        environment,
        parser,
        scratch: () =>
          (scratch ??= openInMemory({
            name: 'duckdb',
            folder,
            clock: () => systemClock,
            redaction: new Redaction(),
            isolated: true,
          })),
        fail: (place, message) => record({ severity: 'error', place, message }),
        warn: (place, message) => record({ severity: 'warning', place, message }),
        differs: ({ difference, place, message }) =>
          record({
            severity: breaksProduction(difference) ? 'error' : 'warning',
            difference,
            place,
            message,
          }),
      };
      resources = Math.max(resources, await inspect(base));
    }
  } finally {
    parser.close();
    await (await scratch)?.close();
  }
  // Where a line has an error of its own, a report that Rill refuses the line adds nothing.
  const all = [...found.values()];
  const failed = new Set(
    all.flatMap(({ severity, difference, place }) =>
      severity === 'error' && !difference ? formatPlace(place) : [],
    ),
  );
  const problems = all
    .filter(
      ({ severity, difference, place }) =>
        !(severity === 'error' && difference && failed.has(formatPlace(place))),
    )
    .map(({ under, ...problem }) => ({ ...problem, only: under.size === 1 ? [...under][0] : undefined }))
    .sort((a, b) => a.place.path.localeCompare(b.place.path, 'en') || a.place.line - b.place.line);
  return { resources, problems };
}

/** Checks the project under one environment, and returns the number of its resources. */
async function inspect(base: Omit<Inspection, 'project'>): Promise<number> {
  const { folder, environment, fail, warn, differs } = base;
  const report = (error: unknown): undefined => {
    if (!(error instanceof SluiceError)) throw error;
    for (const { place, message } of error instanceof SettingsError ? error.errors : [error])
      fail(place ?? settingsPlace, message);
  };
  const project = await readProject(folder, { environment }).catch(report);
  if (!project) return 0;
  const inspection = { ...base, project };

  project.broken.flatMap(({ errors }) => errors).forEach(report);
  for (const { place, message, difference } of project.warnings) {
    if (difference) differs({ difference, place, message });
    else warn(place, message);
  }
  try {
    readQuerySettings(project.variables);
  } catch (error) {
    report(error);
  }
  checkOlapConnector(settingsPlace, inspection);
  // A project with dbviews is not meant for Rill.
  const kinds = project.resources.map(({ kind }) => kind);
  if (
    kinds.length > 0 &&
    !kinds.includes('dbview') &&
    !settingsFiles.some((path) => existsSync(join(folder, path)))
  )
    differs(reportOf('no-rill-yaml', settingsPlace));

  const unbuilt = new Set<Resource>();
  for (const resource of dashboardResources(project))
    if (!(await checkDashboard(resource, inspection))) unbuilt.add(resource);
  for (const resource of project.resources.filter((each) => !unbuilt.has(each))) {
    await checkSql(resource, inspection);
    // Rill builds an alert or a report whatever its query names, so an unknown name there is only a warning.
    const isScheduled = resource.kind === 'alert' || resource.kind === 'report';
    const foretell: Inspection['fail'] = (place, message) =>
      warn(place, `Rill builds this ${resource.kind}, but its query will fail: ${message}`);
    await checkResource(resource, isScheduled ? { ...inspection, fail: foretell } : inspection);
  }
  return project.resources.length + project.broken.length;
}

async function checkResource(resource: Resource, inspection: Inspection): Promise<void> {
  checkTemplates(resource, inspection);
  await checkReferences(resource, inspection);
  if (resource.kind === 'metrics_view') checkPolicy(resource, inspection);
  if (resource.kind === 'metrics_view') await warnOfDroppedFields(resource, inspection);
  if (resource.kind === 'metrics_view') warnOfRollups(resource, inspection);
  if (resource.kind === 'metrics_view') reportViewDifferences(resource, inspection);
  for (const call of callsOf(resource)) {
    const { place = resource.place, properties } = call;
    const timeZone = typeof properties.time_zone === 'string' ? properties.time_zone : undefined;
    for (const query of await checkQueries(call, place, inspection)) {
      warnOfQuery({ timeZone, ...query }, place, inspection);
      reportQueryDifferences({ timeZone, ...query }, place, inspection);
    }
  }
}
