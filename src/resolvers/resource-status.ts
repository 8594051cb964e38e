import { z } from 'zod';
import { SluiceError } from '../base/errors.ts';
import { optional } from '../metrics/query-schema.ts';
import type { BrokenResource, Resource } from '../project/resources.ts';
import { stringType } from '../base/values/result.ts';
import { type ResolverContext, defineResolver, unorderedAnswer } from '../catalog/resolver.ts';

const columns = ['type', 'name', 'status', 'error'].map((name) => ({ name, type: stringType }));

/** Builds every resource, and tells how that went. It is how a suite tests a build error. */
export const resourceStatus = defineResolver(
  z.strictObject({ where_error: optional(z.boolean()) }),
  async (properties, call) => {
    const { resources, broken, warnings } = call.catalog.definition;
    // This answer speaks for every file, so it relies on each file's differences from Rill.
    for (const { difference, message, place } of warnings)
      if (difference) call.observer?.({ type: 'warning', difference, message, place });
    const statuses = [
      ...(await Promise.all(
        resources.map(async (resource) => ({ resource, error: await buildError(resource, call) })),
      )),
      ...broken.map((resource) => ({ resource, error: resource.errors[0]?.message ?? '' })),
    ];
    const rows = statuses
      .filter(({ error }) => error !== '' || !properties.where_error)
      // Nothing is ever pending or running by the time this answers.
      .map(({ resource, error }) => [typeName(resource.kind), resource.name, 'Idle', error]);
    return unorderedAnswer({ columns, rows: rows.sort((a, b) => (a.join('\0') < b.join('\0') ? -1 : 1)) });
  },
);

async function buildError(resource: Resource, call: ResolverContext): Promise<string> {
  const { catalog, observer, signal } = call;
  try {
    if (resource.kind === 'model') await catalog.models.check(resource.name, { observer, signal });
    if (resource.kind === 'metrics_view') await catalog.openView(resource.name, call);
    return '';
  } catch (error) {
    // An engine that is down, or a source with no fixture, says nothing about the project.
    if (!(error instanceof SluiceError) || error.kind !== 'project') throw error;
    observer?.({ type: 'build_failure', resource: resource.name, code: error.code });
    return error.message;
  }
}

function typeName(kind: BrokenResource['kind']): string {
  return kind === 'api' ? 'API' : kind.replace(/(?:^|_)(\w)/g, (_, letter: string) => letter.toUpperCase());
}
