import { appliesTo } from '../base/differences/register.ts';
import type { OlapConnection, StatementOptions } from '../connectors/connection.ts';
import type { Connectors } from '../drivers/connectors.ts';
import { SluiceError } from '../base/errors.ts';
import type { Observer, WarningEvent } from '../base/events.ts';
import type { BoundsCache } from '../metrics/context.ts';
import { buildView, deriveView } from '../metrics/view/build-view.ts';
import type { ViewBuildContext } from '../metrics/view/probe.ts';
import type { View } from '../metrics/view/view.ts';
import type { Models } from '../models/models.ts';
import { notFoundMessage } from '../project/lookup.ts';
import type { MetricsView, TableSource } from '../project/metrics-view.ts';
import { plainNameReports } from '../project/plain-names.ts';
import { findResource, type OfKind, type ProjectDefinition, type Resource } from '../project/resources.ts';
import { conditionEvaluator, type ConditionEvaluator } from '../security/conditions.ts';
import { readQuerySettings, type QuerySettings } from '../project/query-settings.ts';
import { type Table, table } from '../sql/tree.ts';
import type { TemplateContext } from '../templates/go/index.ts';
import type { Clock } from '../time/clock.ts';
import type { ModelsProject } from '../models/build-context.ts';

export interface CatalogParts extends ModelsProject {
  readonly folder: string;
  readonly models: Models;
}

export interface OpenView {
  readonly view: View;
  readonly connection: OlapConnection;
  readonly warnings: readonly WarningEvent[];
}

/** One version of a project's files, whose resources are built when they are first asked for. */
export class Catalog {
  readonly folder: string;
  readonly definition: ProjectDefinition;
  readonly clock: Clock;
  readonly connectors: Connectors;
  readonly models: Models;
  readonly settings: QuerySettings;
  readonly templates: TemplateContext;
  readonly evaluate: ConditionEvaluator;

  readonly #views = new Map<MetricsView, Promise<OpenView>>();
  readonly #bounds = new Map<string, { until: number; version: number; bounds: ReturnType<BoundsCache> }>();

  constructor({ folder, definition, environment, clock, connectors, models }: CatalogParts) {
    this.folder = folder;
    this.definition = definition;
    this.clock = clock;
    this.connectors = connectors;
    this.models = models;
    this.settings = readQuerySettings(definition.variables);
    this.templates = { environment, clock, variables: definition.variables };
    this.evaluate = conditionEvaluator(() => connectors.scratch());
  }

  /** Makes the catalog of another version of the files. It shares this one's connections and built tables. */
  withDefinition(definition: ProjectDefinition, clock = this.clock): Catalog {
    const { folder, connectors, models, templates } = this;
    return new Catalog({ folder, definition, environment: templates.environment, clock, connectors, models });
  }

  /** The observer is told if Rill does not know the resource by this name. */
  find<Kind extends Resource['kind']>(kind: Kind, name: string, observer?: Observer): OfKind<Kind> {
    const found = findResource(this.definition, kind, name);
    for (const report of plainNameReports(found, name, undefined)) observer?.(report);
    if (found) return found;
    throw new SluiceError('not_found', notFoundMessage(this.definition, kind, name));
  }

  /** Builds those of the named tables that are models or fixtures. */
  async ensureTables(
    names: readonly string[],
    reader: string,
    { observer, signal }: StatementOptions,
  ): Promise<void> {
    // An outside database has tables of its own, which a model may well be named after.
    if (this.connectors.kindOf(reader) === 'database') return;
    await Promise.all(names.map((name) => this.models.ensure(name, { reader, observer, signal })));
  }

  async openView(name: string, options: StatementOptions): Promise<OpenView> {
    const spec = this.find('metrics_view', name, options.observer);
    const parent = spec.parent && (await this.#parentOf(spec, spec.parent.name, options));
    const connector = parent?.connection.name ?? this.connectorOf(spec.source);
    // This runs on every request, since a model may have been dropped or have failed since the view was built.
    await this.ensureTables(spec.reads, connector, options);

    let open = this.#views.get(spec);
    if (!open) {
      open = this.#build(spec, connector, parent);
      this.#views.set(spec, open);
      open.catch(() => this.#views.delete(spec));
    }
    options.observer?.({ type: 'reached', what: 'view', place: spec.place });
    const { warnings } = await open.catch((error: unknown) => {
      const { dimensions, measures, timeseries, reads } = spec;
      const sql = [...dimensions, ...measures].map(({ expression }) => expression).join('\n');
      const isColumn = (name: string | undefined) => !dimensions.some((each) => each.name === name);
      const columns = [
        ...dimensions.map(({ column }) => column),
        isColumn(timeseries) ? timeseries : undefined,
      ];
      this.models.advise(
        error,
        reads,
        { sql, columns: columns.filter((name) => name !== undefined) },
        options.observer,
      );
      throw error;
    });
    for (const warning of warnings) options.observer?.(warning);
    return open;
  }

  connectorOf(source: TableSource | undefined): string {
    return (
      source?.connector ??
      (source && this.models.locate(source.name)?.connector) ??
      this.definition.olapConnector
    );
  }

  /** Finds the table that a source names. A model or a fixture is built first; any other table must exist. */
  async tableOf(source: TableSource, reader: string): Promise<Table> {
    const built = await this.models.ensure(source.name, { reader });
    return built?.connector === reader
      ? table(built.table)
      : table(source.database, source.schema, source.name);
  }

  /** Keeps time bounds until they expire or a table changes. They ignore policies, so callers share them. */
  readonly boundsCache: BoundsCache = (key, ttlMs, read) => {
    const [now, version] = [this.clock.now(), this.models.version];
    const known = this.#bounds.get(key);
    if (known && known.version === version && now < known.until) return known.bounds;
    const bounds = read();
    this.#bounds.set(key, { until: now + ttlMs, version, bounds });
    bounds.catch(() => this.#bounds.delete(key));
    return bounds;
  };

  /** Drops the built views, because a refresh may have changed the columns of their tables. */
  forgetViews(): void {
    this.#views.clear();
  }

  async #parentOf(spec: MetricsView, name: string, options: StatementOptions): Promise<OpenView> {
    if (findResource(this.definition, 'metrics_view', name)) return this.openView(name, options);
    throw new SluiceError('project', `metrics view "${spec.name}": its parent "${name}" not found`, {
      place: spec.parent?.place,
    });
  }

  async #build(spec: MetricsView, connector: string, parent: OpenView | undefined): Promise<OpenView> {
    const connection = await this.connectors.engine(connector);
    const warnings: WarningEvent[] = [];
    const context: ViewBuildContext = {
      warn: (warning) => {
        if (!warning.difference || appliesTo(warning.difference, this.connectors.driverOf(connector)))
          warnings.push(warning);
      },
      connection,
      project: this.definition,
      tableOf: (source) => this.tableOf(source, connector),
      scratch: () => this.connectors.scratch(),
    };
    if (spec.parent && parent)
      return { connection, warnings, view: await deriveView(spec, spec.parent, parent.view, context) };
    if (spec.source) return { connection, warnings, view: await buildView(spec, spec.source, context) };
    throw new SluiceError('project', `metrics view "${spec.name}" names no model, table or parent`, {
      place: spec.place,
    });
  }
}
