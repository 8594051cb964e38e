import type { Observer } from '../../base/events.ts';
import type { Clock } from '../../time/clock.ts';
import { toGoValue } from './values/convert.ts';
import { taint } from './values/taint.ts';
import { GoMap } from './values/value.ts';

type Data = Readonly<Record<string, unknown>>;

/** What a template can see. Data is plain JavaScript: a `number` is a float64, and a `bigint` an int. */
export interface TemplateContext {
  readonly environment: string;
  readonly variables: Readonly<Record<string, string>>;
  readonly clock: Clock;
  /** Whether reading an absent key fails. */
  readonly strict?: boolean | undefined;
  /** The caller's attributes. Neither they nor `args` are ever trusted in SQL. */
  readonly user?: Data | undefined;
  readonly args?: Data | undefined;
  readonly export?: boolean | undefined;
  readonly state?: Data | undefined;
  readonly partition?: Data | undefined;
  /** Whether to follow `state` and `partition` through the template, as a caller's values are. */
  readonly tracesRun?: boolean | undefined;
  readonly self?: Data | undefined;
  readonly table?: string | undefined;
  /** How `ref` writes a name. By default it is bare. */
  readonly ref?: ((name: string) => string) | undefined;
  readonly observer?: Observer | undefined;
}

export function rootData(context: TemplateContext): GoMap {
  const variables = nestVariables(context.variables);
  const ofRun = (data: Data) => (context.tracesRun ? taint(toGoValue(data)) : toGoValue(data));
  const root = new GoMap([
    ['environment', context.environment],
    ['env', variables],
    ['vars', variables],
    ['user', taint(toGoValue(context.user ?? {}))],
    ['state', ofRun(context.state ?? {})],
    ['self', toGoValue(context.self ?? {})],
  ]);
  if (context.args || !context.strict) root.set('args', taint(toGoValue(context.args ?? {})));
  const { export: exporting, partition, table } = context;
  if (exporting !== undefined) root.set('export', exporting);
  if (table !== undefined) root.set('table', table);
  if (partition) for (const key of ['partition', 'split']) root.set(key, ofRun(partition));
  return root;
}

/** Stores `a.b` under that whole key and as nested maps. A variable named `a` hides the nested form. */
function nestVariables(variables: Readonly<Record<string, string>>): GoMap {
  const root = new GoMap(Object.entries(variables));
  const dotted = Object.entries(variables).filter(([name]) => name.includes('.'));
  for (const [name, value] of dotted.sort(([a], [b]) => a.length - b.length)) {
    const path = name.split('.');
    const leaf = path.pop() ?? name;
    const parent = path.reduce<GoMap | undefined>((dict, key) => {
      if (dict && !dict.has(key)) dict.set(key, new GoMap());
      const child = dict?.get(key);
      return child instanceof GoMap ? child : undefined;
    }, root);
    parent?.set(leaf, value);
  }
  return root;
}
