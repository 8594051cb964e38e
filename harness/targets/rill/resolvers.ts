// The table of what differs by resolver when Rill is the target.
import { isRecord } from '../../../src/base/index.ts';
import { resolverNames, type Request } from '../../../src/index.ts';

/** A resolver with its properties: a test's request, an API's body, or a model's partitions or state. */
export type Call = Pick<Request, 'resolver' | 'properties' | 'args'>;

export interface ResolverOnRill {
  /** Why Rill cannot be asked. */
  readonly skip?: string;
  /** The resources that it names. By default, every resource whose name is a word in its properties. */
  readonly reads?: 'tables' | 'views' | 'api' | 'alert' | 'files' | 'policies' | 'everything';
  /** Where the answer comes from, if not from `/query/resolver`. */
  readonly route?: 'api' | 'resources' | 'access' | 'alert';
  /** True if its rows always come in a promised order. */
  readonly ordered?: boolean;
  /** True if it gives lists of bytes, in columns that it calls text. */
  readonly givesBytes?: boolean;
}

const resolvers: Readonly<Record<string, ResolverOnRill>> = {
  ai: { skip: "the resolver ai would call Rill's cloud" },
  access: { reads: 'policies', route: 'access' },
  alert: { reads: 'alert', route: 'alert' },
  api: { reads: 'api', route: 'api' },
  builtin_metrics: { reads: 'views' },
  builtin_metrics_sql: { reads: 'views' },
  builtin_sql: {},
  glob: { reads: 'files', ordered: true },
  legacy_metrics: { reads: 'views' },
  metrics: { reads: 'views' },
  metrics_annotations: { reads: 'views', ordered: true },
  metrics_cache_key: { reads: 'views', givesBytes: true },
  metrics_sql: { reads: 'views' },
  metrics_summary: { skip: "Rill's route for resolvers cannot encode the answer of metrics_summary" },
  metrics_time_range: { reads: 'views', ordered: true },
  resource_status: { reads: 'everything', route: 'resources' },
  sql: { reads: 'tables' },
  text: { reads: 'views' },
  union: {},
};

/** A resolver that Sluice has and the table lacks is Sluice's own. One that both lack is Rill's to refuse. */
export function resolverOnRill(name: string): ResolverOnRill {
  if (Object.hasOwn(resolvers, name)) return resolvers[name] ?? {};
  return resolverNames.includes(name)
    ? { skip: `the resolver ${name} is Sluice's own, and Rill lacks it` }
    : {};
}

/** Why Rill cannot be asked this, if it cannot. `text` is the request's, with that of each API that it calls. */
export function reasonToSkip(request: Request, text: string): string | undefined {
  const { rules = [], skipChecks } = request.claims ?? {};
  if (rules.length > 0) return 'its claims have `rules`, which a local Rill does not read from a token';
  if (skipChecks && /\.user\b/.test(text))
    return 'it reads .user under skip_checks, and Rill then always puts its own admin there';
  for (const { resolver, properties } of membersOf(request)) {
    const { skip, reads } = resolverOnRill(resolver);
    if (skip !== undefined) return skip;
    if (reads === 'files' && !String(properties['path']).includes('://'))
      return "it lists the project's own files, and Rill's glob lists only a bucket";
  }
  return undefined;
}

/** The call itself or, for a union, its members. */
export function membersOf(call: Call): Call[] {
  const { resolvers: members } = call.properties;
  if (call.resolver !== 'union' || !Array.isArray(members)) return [call];
  return members
    .filter(isRecord)
    .flatMap(({ name, properties }) =>
      membersOf({ ...call, resolver: String(name), properties: isRecord(properties) ? properties : {} }),
    );
}

/** The APIs that every project has. Each hands its arguments to this resolver as properties. */
export const builtInApis: ReadonlyMap<string, string> = new Map([
  ['sql', 'sql'],
  ['metrics', 'metrics'],
  ['metrics-sql', 'metrics_sql'],
]);

/** Every name and value in a call, for a search by words. */
export function textOf({ properties, args }: Call): string {
  const flat = (value: unknown): string[] =>
    typeof value === 'object' && value !== null
      ? Object.entries(value).flat().flatMap(flat)
      : [String(value)];
  return flat([properties, args ?? {}]).join('\n');
}
