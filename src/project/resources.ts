import type { DifferenceId } from '../base/differences/register.ts';
import type { Place, SluiceError, SourceText } from '../base/errors.ts';
import type { DashboardResource } from './dashboards/dashboard.ts';
import type { Dbview } from './dbviews/dbview.ts';
import type { MetricsView } from './metrics-view.ts';
import type { Model } from './model.ts';
import { answersTo } from './names.ts';
import type { ResolverCall, ResourceBase, SecurityRule } from './resource.ts';

/** A custom API: a resolver call that the project has given a name and a policy. */
export interface Api extends ResourceBase {
  readonly kind: 'api';
  readonly call: ResolverCall;
  /** Undefined when there is no `security` block. */
  readonly security: readonly SecurityRule[] | undefined;
  readonly skipNestedSecurity: boolean;
  /** The `openapi` block as written. */
  readonly openapi: Readonly<Record<string, unknown>> | undefined;
}

export interface Connector extends ResourceBase {
  readonly kind: 'connector';
  readonly driver: string;
  /** Strings in here are templates; `texts` has each top-level one with its place. `connector.*` variables are not applied. */
  readonly settings: Readonly<Record<string, unknown>>;
  readonly texts: Readonly<Record<string, SourceText>>;
}

/** SQL that Rill runs once, when it starts. Sluice does not run it. */
export interface Migration extends ResourceBase {
  readonly kind: 'migration';
}

export type Resource = Model | MetricsView | Api | Connector | Dbview | DashboardResource | Migration;

export type OfKind<Kind> = Extract<Resource, { kind: Kind }>;

/** A resource whose file does not parse, or that lies on a cycle. It fails only what depends on it. */
export interface BrokenResource {
  readonly kind: Resource['kind'] | 'unknown';
  readonly name: string;
  readonly plainName?: string | undefined;
  /** Every problem found in it, each of kind `project`; never empty. */
  readonly errors: readonly SluiceError[];
}

/** Something in a project's files that is allowed, but is probably a mistake or differs under Rill. */
export interface ProjectWarning {
  readonly difference?: DifferenceId | undefined;
  readonly message: string;
  readonly place: Place;
  readonly resource?: { readonly kind: Resource['kind']; readonly name: string } | undefined;
}

/** A project's files, parsed. Plain data: nothing is connected or built. */
export interface ProjectDefinition {
  readonly olapConnector: string;
  /** The driver of the project's own OLAP connector, which a test may have replaced with another engine. */
  readonly ownOlapDriver: string;
  /** `rill.yaml`'s variables with the caller's laid over them. */
  readonly variables: Readonly<Record<string, string>>;
  readonly mockUsers: readonly Readonly<Record<string, unknown>>[];
  readonly resources: readonly Resource[];
  readonly broken: readonly BrokenResource[];
  readonly warnings: readonly ProjectWarning[];
}

/** Finds a resource, ignoring case. Undefined if there is none; throws its first error if it is broken. */
export function findResource<Kind extends Resource['kind']>(
  project: ProjectDefinition,
  kind: Kind,
  name: string,
): OfKind<Kind> | undefined {
  const isWanted = (each: Resource | BrokenResource) => answersTo(each, name);
  const broken = project.broken
    .filter(isWanted)
    .find((each) => each.kind === kind || each.kind === 'unknown');
  const found = project.resources.filter(isWanted).find((each): each is OfKind<Kind> => each.kind === kind);
  if (broken?.errors[0] && (broken.kind === kind || !found)) throw broken.errors[0];
  return found;
}

/** A kind as Rill's lists spell it, such as `MetricsView`. */
export function typeName(kind: BrokenResource['kind']): string {
  return kind === 'api' ? 'API' : kind.replace(/(?:^|_)(\w)/g, (_, letter: string) => letter.toUpperCase());
}

/** The rules in a resource's own `security` block. */
export function securityRulesOf(resource: Resource): readonly SecurityRule[] {
  if (resource.kind === 'explore' || resource.kind === 'canvas') return resource.security?.rules ?? [];
  return resource.kind === 'api' || resource.kind === 'metrics_view' ? (resource.security ?? []) : [];
}
