import type { Place, SourceText } from '../base/errors.ts';
import type { Grain } from '../time/grain.ts';
import type { Explore } from './dashboards/dashboard.ts';
import type { FieldSelector, ResourceBase, SecurityRule } from './resource.ts';

/**
 * A metrics view as its file declares it. What needs an engine or another resource (parents,
 * selectors, types, defaults that follow from types) is settled when the view is built.
 */
export interface MetricsView extends ResourceBase {
  readonly kind: 'metrics_view';
  /** A view has either a source or a parent, never both. */
  readonly source: TableSource | undefined;
  readonly parent: ParentView | undefined;
  readonly timeseries: string | undefined;
  readonly watermark: string | undefined;
  readonly smallestTimeGrain: Grain | undefined;
  readonly firstDayOfWeek: number | undefined;
  readonly firstMonthOfYear: number | undefined;
  /** An ISO 8601 duration. */
  readonly maxQueryTimeRange: string | undefined;
  readonly dataTimeRange: string | undefined;
  readonly timestampsTtlMs: number | undefined;
  /** The list leaves out ignored dimensions, and has the time column only if the file lists it. */
  readonly dimensions: readonly Dimension[];
  /** `requires` names only measures of this list, with no cycle. */
  readonly measures: readonly Measure[];
  /** Undefined when there is no `security` block. */
  readonly security: readonly SecurityRule[] | undefined;
  /** Where the `security` block is, if it has no `access`. */
  readonly lacksAccessAt: Place | undefined;
  /** The explore that the view makes for itself, if it makes one. */
  readonly explore: Explore | undefined;
  /** Whether Rill caches its answers, and the SQL whose value tells when they are stale. */
  readonly cache: {
    readonly enabled: boolean | undefined;
    readonly keySql: string | undefined;
    /** `keySql` again, if Rill runs it when it builds the view. */
    readonly triedAtBuild: SourceText | undefined;
  };
  readonly rollups: readonly Rollup[];
  readonly annotations: readonly Annotation[];
}

/** The table that `model:` or `table:` names. Either key may name a model, a fixture or an existing table. */
export interface TableSource {
  readonly name: string;
  readonly connector: string | undefined;
  readonly database: string | undefined;
  readonly schema: string | undefined;
  readonly place: Place;
}

export interface ParentView {
  readonly name: string;
  readonly dimensions: FieldSelector;
  readonly measures: FieldSelector;
  readonly place: Place;
}

export interface Dimension {
  readonly name: string;
  /** The display name as written, or else made from the name as Rill makes it. */
  readonly displayName: string;
  readonly place: Place;
  /** Exactly one of `column` and `expression` is set. */
  readonly column: string | undefined;
  readonly expression: string | undefined;
  readonly type: 'categorical' | 'time' | 'geo' | undefined;
  readonly unnest: boolean;
  /** An expression, or a boolean's text when the value is itself the URI. */
  readonly uri: string | undefined;
  readonly lookup: Lookup | undefined;
  readonly smallestTimeGrain: Grain | undefined;
}

export interface Lookup {
  readonly table: string;
  readonly keyColumn: string;
  readonly valueColumn: string;
  readonly defaultExpression: string | undefined;
}

export interface Measure {
  readonly name: string;
  readonly displayName: string;
  readonly place: Place;
  readonly expression: string;
  /** The measures that the expression is written over. Empty for an aggregate over the table. */
  readonly requires: readonly string[];
  /** Dimensions named in `requires`: a query must select them, a time one at this grain if given. */
  readonly requiredDimensions: readonly { readonly name: string; readonly grain: Grain | undefined }[];
  readonly window: MeasureWindow | undefined;
  /** An SQL expression. */
  readonly treatNullsAs: string | undefined;
}

export interface MeasureWindow {
  /** Whether the selected dimensions that are not in `order` partition the window. */
  readonly partition: boolean;
  /** If undefined, the window is ordered by the view's time dimension. It is empty for `window: all`. */
  readonly order:
    | readonly { readonly name: string; readonly desc: boolean; readonly grain: Grain | undefined }[]
    | undefined;
  readonly frame: string | undefined;
}

export interface Rollup {
  readonly source: TableSource;
  readonly timeGrain: Grain;
  readonly timeZone: string | undefined;
  readonly dimensions: FieldSelector;
  readonly measures: FieldSelector;
  readonly dataTimeRange: string | undefined;
  readonly place: Place;
}

export interface Annotation {
  readonly source: TableSource;
  readonly measures: FieldSelector;
  readonly place: Place;
}
