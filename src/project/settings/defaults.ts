import { reportOf } from '../../base/differences/register.ts';
import { valueAt, within, type Positioned } from '../../base/files/positioned.ts';
import type { DeclaredKind } from '../files/kinds.ts';
import { overrideKeys, overridesOf } from '../files/overlay.ts';
import type { ProjectWarning } from '../resources.ts';
import { shapeOfKind } from '../shapes/resources.ts';
import { shapeReports } from '../shapes/shape.ts';

/** The keys of `rill.yaml` that hold defaults. Of two for one kind, the later counts. */
export const defaultsKeys: readonly (readonly [key: string, kind: DeclaredKind])[] = [
  ['sources', 'source'],
  ['models', 'model'],
  ['metrics_views', 'metrics_view'],
  ['dashboards', 'metrics_view'],
  ['explores', 'explore'],
  ['canvases', 'canvas'],
  ['apis', 'api'],
  ['migrations', 'migration'],
];

/** Rill takes these from a resource's own files alone. */
const notDefaults = [...overrideKeys, 'connector', 'sql', 'refs'];

/** The defaults of one kind. Rill reads only the last block that `rill.yaml` has for it. */
export interface Defaults {
  readonly last: readonly Positioned[];
  readonly replaced: readonly Positioned[];
}

export function readDefaults(
  layers: readonly Positioned[],
  environment: string,
  warnings: ProjectWarning[],
): Map<DeclaredKind, Defaults> {
  const defaults = new Map<DeclaredKind, Defaults>();
  const withOverrides = (block: Positioned) => [block, ...overridesOf(block, environment, [])];
  for (const [key, kind] of defaultsKeys) {
    const holders = layers.filter(({ data }) => valueAt(data, [key]) !== undefined);
    const layer = holders.pop();
    if (!layer) continue;
    const block = within(layer, [key]);
    warnings.push(...shapeReports(layer, { [key]: shapeOfKind[kind].shape }, 'ignored'));
    for (const ignored of notDefaults.filter((each) => valueAt(block.data, [each])))
      warnings.push(reportOf('ignored-setting', block.placeOf([ignored]), `"${ignored}" as a default`));
    const earlier = defaults.get(kind);
    const replaced = [
      ...(earlier ? [...earlier.replaced, ...earlier.last] : []),
      ...holders.flatMap((holder) => withOverrides(within(holder, [key]))),
    ];
    defaults.set(kind, { last: withOverrides(block), replaced });
  }
  return defaults;
}
