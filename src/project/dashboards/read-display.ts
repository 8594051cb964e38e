import { isRecord } from '../../base/values/result.ts';
import type { Declaration } from '../files/declaration.ts';
import type { YamlSection } from '../files/yaml-section.ts';
import type { DisplayResource, Resource } from '../resources.ts';
import { readSelector } from '../views/selector.ts';

export function readDisplay(
  { name, place, section }: Declaration,
  kind: DisplayResource['kind'],
): DisplayResource {
  if (kind === 'migration') section.differs('migration');
  const properties = Object.fromEntries(section.keys().map((key) => [key, section.raw(key)]));
  const selector = (key: string) => readSelector(section, key, undefined);
  return {
    kind,
    name,
    place,
    reads: [],
    metricsViews: [...new Set(textsUnder('metrics_view', properties))],
    shown:
      kind === 'explore' ? { dimensions: selector('dimensions'), measures: selector('measures') } : undefined,
    properties,
  };
}

/** A view makes an explore if it has an `explore` block, and unasked if it has no `version`. */
export function ownExploreName(view: YamlSection, viewName: string): string | undefined {
  const explore = view.raw('explore');
  if (!isRecord(explore)) return Number(view.raw('version')) > 0 ? undefined : viewName;
  if (explore['skip'] === true) return undefined;
  return typeof explore['name'] === 'string' ? explore['name'] : viewName;
}

export function withComponentViews(resources: readonly Resource[]): Resource[] {
  const components = new Map(
    resources.flatMap((each) =>
      each.kind === 'component' ? [[each.name.toLowerCase(), each.metricsViews]] : [],
    ),
  );
  return resources.map((each) => {
    if (each.kind !== 'canvas') return each;
    const used = textsUnder('component', each.properties).flatMap(
      (name) => components.get(name.toLowerCase()) ?? [],
    );
    return { ...each, metricsViews: [...new Set([...each.metricsViews, ...used])] };
  });
}

function textsUnder(wanted: string, data: unknown): string[] {
  if (Array.isArray(data)) return data.flatMap((item) => textsUnder(wanted, item));
  if (!isRecord(data)) return [];
  return Object.entries(data).flatMap(([key, value]) =>
    key === wanted && typeof value === 'string' ? [value] : textsUnder(wanted, value),
  );
}
