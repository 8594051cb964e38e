import { reportOf } from '../base/differences/register.ts';
import pLimit from 'p-limit';
import { untilAborted } from '../base/async/abort.ts';
import { SluiceError } from '../base/errors.ts';
import type { Observer } from '../base/events.ts';
import { didYouMean } from '../base/text/nearest.ts';
import type { Connection } from '../connectors/connection.ts';
import type { ProjectDefinition } from '../project/resources.ts';
import type { Clock } from '../time/clock.ts';
import type { Result } from '../base/values/result.ts';
import type { ModelsProject, ProjectSnapshot } from './build-context.ts';
import { ModelBuilder, type BuildOutcome, type ModelCallResolver } from './builder.ts';
import { adviceOnFixtures, type FailedReader } from './column-advice.ts';
import { FixtureTables, type TableLocation } from './fixtures.ts';
import type { Syntax } from '../sql/syntax.ts';
import { ModelGraph, writesTo, type ModelNode } from './graph.ts';
import { recordIn, TableLedger } from './ledger.ts';
import { startPass, type BuildPass } from './pass.ts';
import type { RefreshOptions } from './progress.ts';
import { databaseOfFixtures } from './reads/outside-database.ts';
import { ReadStandIns } from './reads/stand-ins.ts';
import { followSchedules } from './schedule.ts';

export type { RefreshOptions, RefreshProgress } from './progress.ts';

type FixtureSet = Readonly<Record<string, Result>>;

interface ModelsOptions extends ModelsProject {
  readonly fixtures?: FixtureSet | undefined;
  readonly resolve: ModelCallResolver;
}

interface EnsureOptions {
  /** The connector that will read the table. */
  readonly reader?: string | undefined;
  readonly observer?: Observer | undefined;
  /** Ends the wait. The build goes on, since others may be waiting for it too. */
  readonly signal?: AbortSignal | undefined;
}

/** Builds a project's models when they are first read, and again when they are refreshed. */
export class Models {
  readonly #ledger = new TableLedger();
  readonly #oneRefreshAtATime = pLimit(1);
  readonly #fixtures: FixtureTables;
  readonly #standIns: ReadStandIns;
  readonly #builder: ModelBuilder;
  #snapshot: ProjectSnapshot;
  #pass: BuildPass;

  constructor({ fixtures = {}, resolve, ...project }: ModelsOptions) {
    this.#fixtures = new FixtureTables(project.connectors, this.#ledger);
    this.#fixtures.replace(fixtures);
    const standIns = (this.#standIns = new ReadStandIns(this.#fixtures));
    if (project.connectors.sandboxed)
      project.connectors.rewriteQueries((sql, engine) =>
        standIns.rewrite(sql, engine, this.#snapshot.definition),
      );
    this.#builder = new ModelBuilder(this.#ledger, this.#fixtures, standIns, resolve);
    this.#snapshot = {
      ...project,
      graph: new ModelGraph(project.definition, project.environment, this.#fixtures),
    };
    this.#pass = this.#newPass();
  }

  /** Grows whenever a table changes. */
  get version(): number {
    return this.#ledger.version;
  }

  /** Where a model or fixture is, or would be. Builds nothing. */
  locate(name: string): TableLocation | undefined {
    const node = this.#snapshot.graph.find(name);
    return node && this.#snapshot.graph.locate(node);
  }

  withOwnTableNames(sql: string, syntax: Syntax): string {
    return this.#snapshot.graph.withOwnTableNames(sql, syntax);
  }

  /** Brings a model or fixture up to date, with all it reads. Undefined if the name is neither. */
  async ensure(name: string, options: EnsureOptions = {}): Promise<TableLocation | undefined> {
    const { graph, connectors } = this.#snapshot;
    const { reader, observer } = options;
    const node = graph.require(name);
    if (!node) {
      if (reader && recordIn(this.#ledger.known(reader, name)))
        observer?.(reportOf('deleted-model', undefined, `the table "${name}"`));
      return undefined;
    }
    const location = graph.locate(
      node,
      reader && connectors.kindOf(reader) === 'engine' ? reader : undefined,
    );
    if (node.fixture)
      await untilAborted(this.#fixtures.load(node.fixture, location, node.model), options.signal);

    const { failure, paused } = await this.#update(node, options);
    if (failure && !(failure.hasTable && failure.reported)) throw failure.error;
    if (failure)
      observer?.({
        type: 'warning',
        message: `${failure.error.message}\nIts table is used as it stands.`,
        place: failure.error.place,
      });
    if (paused) {
      const subject = `model "${node.name}" has changed, and its table stays as it is until it is refreshed`;
      const place = node.model?.place;
      const isManual = node.model?.changeMode === 'manual';
      const message = `${subject}; an earlier release built it, and may have read its settings otherwise`;
      observer?.(isManual ? reportOf('manual-change', place, subject) : { type: 'warning', message, place });
    }
    return location;
  }

  /** Tells the observer how the fixtures behind these tables may have caused an error in what reads them. */
  advise(
    error: unknown,
    tables: readonly string[],
    reader: Pick<FailedReader, 'sql' | 'columns'>,
    observer: Observer | undefined,
  ): void {
    const { graph } = this.#snapshot;
    const reads = tables.flatMap((name) => graph.find(name) ?? []);
    for (const advice of adviceOnFixtures({ ...reader, reads, error }, graph)) observer?.(advice);
  }

  /** What answers for an outside database in a test, if fixtures stand in for its tables. */
  databaseOfFixtures(connector: string): Connection | undefined {
    const isIsolated = this.#snapshot.connectors.isIsolated(connector);
    return isIsolated ? databaseOfFixtures(connector, this.#snapshot, this.#standIns) : undefined;
  }

  fixture(name: string): Result | undefined {
    return this.#fixtures.find(name)?.result;
  }

  /** Loads the fixture of this name, if there is one, on an engine that need not be its model's. */
  async placeFixture(name: string, connector: string): Promise<void> {
    const fixture = this.#fixtures.find(name);
    if (fixture) await this.#fixtures.load(fixture, { connector, table: name }, undefined);
  }

  /** Like `ensure`, but throws even where the last good table would serve. */
  async check(name: string, options: EnsureOptions = {}): Promise<void> {
    const node = this.#snapshot.graph.require(name);
    if (node) throwFirstFailure([await this.#update(node, options)]);
  }

  /** Goes on past a model that fails, and then throws the first failure. */
  refresh(options: RefreshOptions = {}): Promise<void> {
    return this.#oneRefreshAtATime(async () => {
      const { graph, definition, connectors } = this.#snapshot;
      const named = (options.models ?? graph.models.map(({ name }) => name)).map((name) =>
        this.#toRefresh(name),
      );
      const targets = [...new Map(named.map((node) => [node.name, node])).values()];
      const { earlierRows, full = earlierRows !== undefined, observer } = options;
      if (earlierRows) targets.forEach(checkTakesEarlierRows);
      const demand = { full, partitions: partitionsAsked(options, targets), earlierRows };
      for (const { fixture } of targets) if (fixture) this.#fixtures.refresh(fixture.name);

      // A test builds only what it reads, so there a model that nothing has read yet can wait.
      const followers = graph
        .descendantsOf(targets)
        .filter(({ model }) => model && (!connectors.sandboxed || this.#builder.recordOf(model)));
      const demands = new Map(targets.map(({ name }) => [name, demand]));
      const pass = startPass(this.#snapshot, this.#builder, this.#fixtures, demands, options);
      const outcomes = await Promise.all([...targets, ...followers].map(pass));
      this.#pass = this.#newPass();
      const events = graph
        .withAncestors([...targets, ...followers])
        .flatMap(({ name }) => [...(this.#builder.events.get(name)?.values() ?? [])]);
      for (const event of events) if (event.type !== 'reached') observer?.(event);
      throwFirstFailure(outcomes);
      const broken = options.models
        ? undefined
        : definition.broken.find(({ kind }) => kind === 'model' || kind === 'unknown');
      if (broken?.errors[0]) throw broken.errors[0];
    });
  }

  /** Takes changed files, fixtures or time. Nothing is built until it is next read or refreshed. */
  async reload(changes: {
    readonly definition?: ProjectDefinition | undefined;
    readonly fixtures?: FixtureSet | undefined;
    readonly clock?: Clock | undefined;
  }): Promise<void> {
    const { definition = this.#snapshot.definition, clock = this.#snapshot.clock } = changes;
    if (changes.fixtures) this.#fixtures.replace(changes.fixtures);
    const graph = new ModelGraph(definition, this.#snapshot.environment, this.#fixtures);
    this.#snapshot = { ...this.#snapshot, definition, clock, graph };
    this.#pass = this.#newPass();
    // Outside a test, the table of a deleted model may hold the only copy of its rows.
    if (!this.#snapshot.connectors.sandboxed) return;
    for (const { engine, table } of this.#ledger.all()) {
      if (!graph.owns({ connector: engine.name, table })) await this.#ledger.drop(engine, table);
    }
  }

  /** Drops these models' tables and those of all that read them. Each is built from nothing when next read. */
  async discard(names: readonly string[]): Promise<void> {
    const { graph } = this.#snapshot;
    const nodes = [...new Set(names)].flatMap((name) => graph.find(name) ?? []);
    const models = [...nodes, ...graph.descendantsOf(nodes)].flatMap((node) =>
      node.fixture ? [] : node.model,
    );
    // The newest table is dropped first, since ClickHouse keeps a table that a dictionary reads.
    for (const { engine, table } of this.#ledger.all().reverse()) {
      if (models.some((model) => writesTo(model, { connector: engine.name, table })))
        await this.#ledger.drop(engine, table);
    }
    this.#pass = this.#newPass();
  }

  /** Refreshes each model when its schedule says so, until the signal fires or the project closes. */
  runSchedules(options: Pick<RefreshOptions, 'onProgress' | 'signal'> = {}): Promise<void> {
    const { closed } = this.#snapshot.connectors;
    const signal = options.signal ? AbortSignal.any([options.signal, closed]) : closed;
    return followSchedules({
      project: () => this.#snapshot,
      refreshedAt: (model) => this.#builder.recordOf(model)?.refreshedAt,
      refresh: (models) => this.refresh({ ...options, models, signal }),
      signal,
    });
  }

  async #update(node: ModelNode, { observer, signal }: EnsureOptions): Promise<BuildOutcome> {
    const lineage = this.#snapshot.graph.withAncestors([node]);
    for (const { model, fixture } of lineage) {
      if (model && !fixture) observer?.({ type: 'reached', what: 'model', place: model.place });
    }
    // The model's own `state` or `partitions` is reading it, so waiting for the build would never end.
    if (this.#builder.awaitingResolver.has(node.name)) return {};
    const outcome = await untilAborted(this.#pass(node), signal);
    for (const { name } of lineage) this.#builder.events.get(name)?.forEach((event) => observer?.(event));
    return outcome;
  }

  #toRefresh(name: string): ModelNode {
    const { graph } = this.#snapshot;
    const node = graph.require(name);
    if (node) return node;
    const hint = didYouMean(name, [...graph.models.map((model) => model.name), ...this.#fixtures.names()]);
    throw new SluiceError('not_found', `model "${name}" not found${hint}`);
  }

  #newPass(): BuildPass {
    return startPass(this.#snapshot, this.#builder, this.#fixtures);
  }
}

function throwFirstFailure(outcomes: readonly BuildOutcome[]): void {
  const failures = outcomes.flatMap(({ failure }) => failure ?? []);
  for (const failure of failures) failure.reported = true;
  if (failures[0]) throw failures[0].error;
}

function checkTakesEarlierRows({ name, model, fixture }: ModelNode): void {
  const obstacle =
    (fixture && 'a fixture takes its place') ??
    (model?.incremental ? model.partitions && 'its rows belong to partitions' : 'it is not incremental');
  if (obstacle) throw new SluiceError('request', `model "${name}" cannot be given earlier rows: ${obstacle}`);
}

function partitionsAsked(
  { partition = [], full }: RefreshOptions,
  targets: readonly ModelNode[],
): string[] | undefined {
  const partitions = [partition].flat();
  if (partitions.length === 0) return undefined;
  if (full) throw new SluiceError('request', 'a full refresh runs every partition, so it takes none by name');
  if (targets.length !== 1)
    throw new SluiceError('request', 'to refresh a partition, name exactly one model');
  if (!targets[0]?.model?.partitions)
    throw new SluiceError('request', `model "${targets[0]?.name}" has no partitions`);
  return partitions;
}
