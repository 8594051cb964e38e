// The resources that show a project's numbers to people, as their files declare them.
import type { Place, SluiceError, SourceText } from '../../base/errors.ts';
import type { DurationPart } from '../../time/duration.ts';
import type { FieldSelector, ResolverCall, ResourceBase, SecurityRule } from '../resource.ts';

export const dashboardKinds = ['explore', 'canvas', 'component', 'theme', 'alert', 'report'] as const;

/** Anything that shows or sends numbers: a dashboard, a part of one, an alert or a report. */
export type DashboardResource = Explore | Canvas | Component | Theme | Alert | ScheduledReport;

/** A name, and the place where a file uses it. */
export interface NameUse {
  readonly name: string;
  readonly place: Place;
}

/** A resource that must exist and build before the one that names it can. */
export interface Need extends NameUse {
  readonly kind: 'model' | 'metrics_view' | 'api' | 'connector' | 'migration' | DashboardResource['kind'];
}

export interface FieldUse extends NameUse {
  /** What the name must be. A `field` is a dimension or a measure. */
  readonly role: 'dimension' | 'measure' | 'field';
  /** If set, the name may also be the time dimension at a grain, as in `day_rill_TIME_GRAIN_MONTH`. */
  readonly takesGrain?: boolean | undefined;
}

interface DashboardBase extends ResourceBase {
  readonly needs: readonly Need[];
}

export interface Selection {
  readonly selector: FieldSelector;
  readonly place: Place;
  /** The names that the selector lists, also under `exclude`. */
  readonly names: readonly NameUse[];
}

export interface FieldSelections {
  readonly dimensions: Selection;
  readonly measures: Selection;
}

export interface Explore extends DashboardBase {
  readonly kind: 'explore';
  readonly view: string;
  readonly shown: FieldSelections;
  /** The fields that it opens with, which are chosen among those that it shows. */
  readonly defaults: FieldSelections;
  readonly comparisonDimension: NameUse | undefined;
  readonly security: DashboardPolicy | undefined;
}

/** A dashboard's `security` block, which has access rules alone. */
export interface DashboardPolicy {
  readonly rules: readonly SecurityRule[];
  /** A block without `access` denies everyone, whatever its other rules say. */
  readonly hasAccess: boolean;
}

export interface Canvas extends DashboardBase {
  readonly kind: 'canvas';
  /** The components that are written inside it. The others are among its `needs`. */
  readonly inlineComponents: readonly Component[];
  readonly requiredFilters: readonly NameUse[];
  /** The pinned filters and the comparison dimension, which Rill does not check. */
  readonly uncheckedFields: readonly NameUse[];
  readonly defaultFilters: readonly { readonly view: NameUse; readonly sql: SourceText }[];
  readonly annotations: Readonly<Record<string, string>>;
  readonly security: DashboardPolicy | undefined;
}

export interface Component extends DashboardBase {
  readonly kind: 'component';
  readonly renderer: string;
  /** The renderer's properties, as written. */
  readonly properties: Readonly<Record<string, unknown>>;
  readonly view: string | undefined;
  /** The fields of that view which it draws. */
  readonly fields: readonly FieldUse[];
  /** The fields in its own filter, which Rill does not check. */
  readonly filterFields: readonly NameUse[];
  /** The Metrics SQL that it runs, which Rill does not check either. */
  readonly queries: readonly SourceText[];
  /** What is wrong with its properties. Rill finds that only when it builds the component. */
  readonly faults: readonly SluiceError[];
}

export interface Theme extends DashboardBase {
  readonly kind: 'theme';
}

/** What an alert and a report have in common. */
interface ScheduledQuery extends DashboardBase {
  /** Its `data`, or its `query` as a call of `legacy_metrics`. */
  readonly call: ResolverCall;
  /** The view and the fields that its `query` names. It is undefined with `data`. */
  readonly query: { readonly view: NameUse | undefined; readonly fields: readonly FieldUse[] } | undefined;
  readonly annotations: Readonly<Record<string, string>>;
}

export interface Alert extends ScheduledQuery {
  readonly kind: 'alert';
  /** Whom it runs for: someone with these attributes, or a user whom Rill Cloud looks up. */
  readonly runsFor:
    | { readonly attributes: Readonly<Record<string, unknown>> }
    | { readonly key: 'email' | 'id'; readonly user: NameUse };
  readonly disabled: boolean;
  readonly inheritsWatermark: boolean;
  readonly interval: AlertInterval | undefined;
}

/** The periods to which an alert's execution time is rounded. */
export interface AlertInterval {
  readonly duration: DurationPart;
  readonly roundsUp: boolean;
  readonly timeZone: string;
}

export interface ScheduledReport extends ScheduledQuery {
  readonly kind: 'report';
}
