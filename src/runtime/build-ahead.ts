import { SluiceError } from '../base/errors.ts';
import { allOf } from '../project/lookup.ts';
import { idOfResource, withLastGood } from './last-good.ts';
import type { BrokenResource, Resource } from '../project/resources.ts';
import { Catalog } from '../catalog/catalog.ts';

/** The outcome of building every model and view before any request. */
export interface BuiltAhead {
  readonly errors: SluiceError[];
  /** Each of the project's views as it was when it last built. */
  readonly builtViews: readonly Resource[];
  /** If a view failed and its earlier version still builds, this is the catalog with that version. */
  readonly fallback?: Catalog;
}

/** Builds every model and view. `builtViews` is what the last call gave. */
export async function buildAhead(catalog: Catalog, builtViews: readonly Resource[]): Promise<BuiltAhead> {
  const { folder, definition } = catalog;
  const views = allOf(definition, 'metrics_view');
  const failedModels = await failuresOf(allOf(definition, 'model'), catalog);
  const broken = await failuresOf(views, catalog);
  const earlier = builtViews.filter(isAmong(broken));
  const built = {
    errors: [...new Set([...failedModels, ...broken].flatMap(({ errors }) => errors))],
    builtViews: [...without(views, broken), ...earlier],
  };
  if (earlier.length === 0) return built;

  const resources = without(definition.resources, broken);
  const trial = await withLastGood(folder, earlier, { ...definition, resources, broken });
  const candidates = trial.resources.filter(isAmong(broken));
  // An old view comes back only if it builds where the new one does not, so a failed model revives no old
  // policy.
  const revived = without(candidates, await failuresOf(candidates, catalog.withDefinition(trial)));
  if (revived.length === 0) return built;
  const mended = { ...definition, resources: [...without(definition.resources, revived), ...revived] };
  return { ...built, fallback: catalog.withDefinition(mended) };
}

async function failuresOf(resources: readonly Resource[], catalog: Catalog): Promise<BrokenResource[]> {
  const outcomes = resources.map(async ({ kind, name }) => {
    try {
      await (kind === 'model' ? catalog.models.check(name) : catalog.openView(name, {}));
      return [];
    } catch (error) {
      if (error instanceof SluiceError) return [{ kind, name, errors: [error] }];
      throw error;
    }
  });
  return (await Promise.all(outcomes)).flat();
}

function isAmong(others: readonly (Resource | BrokenResource)[]): (resource: Resource) => boolean {
  const ids = new Set(others.map(idOfResource));
  return (resource) => ids.has(idOfResource(resource));
}

function without(resources: readonly Resource[], others: readonly (Resource | BrokenResource)[]): Resource[] {
  const isOther = isAmong(others);
  return resources.filter((resource) => !isOther(resource));
}
