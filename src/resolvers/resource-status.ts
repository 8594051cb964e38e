import { z } from 'zod';
import { appliesTo, breaksProduction, reportOf } from '../base/differences/register.ts';
import { SluiceError } from '../base/errors.ts';
import { optional } from '../metrics/query-schema.ts';
import { settingsFiles } from '../project/files/list-files.ts';
import { dashboardContextOf } from '../catalog/dashboard-context.ts';
import { buildFaults } from '../dashboards/build.ts';
import { innerResources, isDashboardResource } from '../project/dashboards/lookup.ts';
import { scriptsOf } from '../project/texts.ts';
import { typeName, type Connector, type Resource } from '../project/resources.ts';
import { stringType } from '../base/values/result.ts';
import { type ResolverContext, defineResolver, isOwnQuestion, unorderedAnswer } from '../catalog/resolver.ts';

const columns = ['type', 'name', 'status', 'error'].map((name) => ({ name, type: stringType }));

/** Builds every resource, and tells how that went. It is how a suite tests a build error. */
export const resourceStatus = defineResolver(
  z.strictObject({ where_error: optional(z.boolean()) }),
  async (properties, call) => {
    const { resources, broken } = call.catalog.definition;
    reportDifferences(call, properties.where_error ?? false);
    const inner = resources.flatMap(innerResources);
    const statuses = [
      ...(await Promise.all(resources.map((resource) => statusOf(resource, call)))),
      // A resource with no file is listed only for an error of its own, so that a suite need not know of it.
      ...(await Promise.all(inner.map((resource) => statusOf(resource, call)))).filter(
        ({ error }) => call.isInRillFormat || (error && error.code !== 'dependency_failed'),
      ),
      ...broken.map((resource) => ({ resource, error: resource.errors[0] })),
    ];
    for (const { resource, error } of statuses) {
      if (!error) continue;
      const { message, code, missingColumn } = error;
      const place = error.place ?? ('place' in resource ? resource.place : undefined);
      call.observer?.({
        type: 'build_failure',
        resource: resource.name,
        message,
        code,
        place,
        missingColumn,
      });
    }
    const rows = statuses
      .filter(({ error }) => error || !properties.where_error)
      // Nothing is ever pending or running by the time this answers.
      .map(({ resource, error }) => [typeName(resource.kind), resource.name, 'Idle', error?.message ?? '']);
    return unorderedAnswer({ columns, rows: rows.sort((a, b) => (a.join('\0') < b.join('\0') ? -1 : 1)) });
  },
);

/** This answer speaks for every resource, so it relies on each one's differences from Rill. */
function reportDifferences(call: ResolverContext, onlyErrors: boolean): void {
  const { catalog, observer } = call;
  const { broken, warnings } = catalog.definition;
  // A test in Sluice's format gets a row for a broken file on the Rill target too.
  const unlisted = call.isInRillFormat || !isOwnQuestion(call) ? broken : [];
  const unparsed = unlisted.map(({ name, errors }) => errors[0]?.place?.path ?? name);
  for (const { difference, message, place, resource } of warnings) {
    if (!difference) continue;
    // Rill builds every resource in spite of a stray file, such as a linter's settings.
    if (resource ?? settingsFiles.includes(place.path))
      observer?.({ type: 'warning', difference, message, place });
    else if (breaksProduction(difference)) unparsed.push(place.path);
  }
  if (unparsed.length > 0) observer?.(reportOf('status-rows', undefined, `${unparsed[0]} does not parse`));
  else if (!onlyErrors) observer?.(reportOf('status-rows', undefined));
}

/** Sluice opens a connector only when it is used, so one whose SQL fails has no error in its row. */
async function reportScripts(connector: Connector, { catalog, observer }: ResolverContext): Promise<void> {
  const [script] = scriptsOf(connector);
  if (!script || !appliesTo('connector-script', catalog.connectors.driverOf(connector.name))) return;
  await catalog.connectors.open(connector.name).catch((error: unknown) => {
    // Any other failure may come from what a test lacks, such as a file, a secret or the network.
    const cause = error instanceof SluiceError && error.cause;
    if (cause instanceof SluiceError && cause.kind === 'query' && cause.code !== 'missing_data')
      observer?.(reportOf('connector-script', script.placeAt(0), cause.message.split('\n')[0]));
  });
}

async function statusOf(
  resource: Resource,
  call: ResolverContext,
): Promise<{ resource: Resource; error?: SluiceError | undefined }> {
  const context = dashboardContextOf(call);
  try {
    if (isDashboardResource(resource)) return { resource, error: (await buildFaults(resource, context))[0] };
    if (resource.kind === 'connector' && call.probesDifferences) await reportScripts(resource, call);
    await context.buildOnEngine(resource);
    return { resource };
  } catch (error) {
    // An engine that is down, or a source with no fixture, says nothing about the project.
    if (!(error instanceof SluiceError) || error.kind !== 'project') throw error;
    return { resource, error };
  }
}
