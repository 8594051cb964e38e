import type { StatementOptions } from '../connectors/connection.ts';
import { Slots, Turns } from '../base/async/slots.ts';
import { SluiceError } from '../base/errors.ts';
import type { RuntimeEvent } from '../base/events.ts';
import type { Model } from '../project/model.ts';
import type { ResolverCall } from '../project/resource.ts';
import type { Result } from '../base/values/result.ts';
import type { Build, Project, RunData } from './build.ts';
import { runDataTests } from './data-tests.ts';
import { modelError } from './failure.ts';
import type { Fixtures } from './fixtures.ts';
import { writesTo, type Graph, type Node } from './graph.ts';
import { watchedFilesHash } from './input-files.ts';
import { recordIn, type Ledger, type TableRecord, type Versions } from './ledger.ts';
import { hashOf, planRun, specOf, type Demand, type Situation } from './plan.ts';
import type { RefreshOptions } from './progress.ts';
import { runModel } from './run.ts';
import { nextRefresh } from './schedule.ts';

export type Resolve = (call: ResolverCall, options: RunData & StatementOptions) => Promise<Result>;

/** The project as it stood at the last reload. */
export interface Snapshot extends Project {
  readonly graph: Graph;
}

export interface Failure {
  readonly error: SluiceError;
  /** Whether there is a last good table to answer from. */
  readonly hasTable: boolean;
  /** Once someone has been told of the failure, that table is used, with a warning. */
  told: boolean;
}

export interface Outcome {
  readonly failure?: Failure | undefined;
  readonly paused?: boolean;
}

const writesAtOnce = 4;
const longestTimerMs = 2 ** 31 - 1;

/** Brings one model up to date, given that all it reads is. */
export class Builder {
  /** Models that wait for a resolver, which may in turn read them. */
  readonly asking = new Set<string>();
  /** By model, its last run's warnings and the ways that its templates have gone. A build is shared, so each reader is told. */
  readonly events = new Map<string, Map<string, RuntimeEvent>>();
  private readonly turns = new Turns();
  private readonly writes = new Slots(writesAtOnce);
  private readonly failures = new Map<string, Failure & { readonly situation: string }>();
  private readonly ledger: Ledger;
  private readonly fixtures: Fixtures;
  private readonly resolve: Resolve;

  constructor(ledger: Ledger, fixtures: Fixtures, resolve: Resolve) {
    this.ledger = ledger;
    this.fixtures = fixtures;
    this.resolve = resolve;
  }

  recordOf({ output }: Model): TableRecord | undefined {
    return recordIn(this.ledger.known(output.connector, output.table));
  }

  update(
    model: Model,
    snapshot: Snapshot,
    demand: Demand | undefined,
    options: RefreshOptions,
  ): Promise<Outcome> {
    return this.turns.take(model.name, async () => {
      const controller = new AbortController();
      const timedOut = new SluiceError(
        'project',
        `it did not finish within its timeout of ${model.timeoutMs / 1000}s`,
      );
      // In real time: a test's clock never moves by itself.
      const timer = setTimeout(() => controller.abort(timedOut), Math.min(model.timeoutMs, longestTimerMs));
      const signal = AbortSignal.any([
        controller.signal,
        snapshot.connectors.closed,
        ...(options.signal ? [options.signal] : []),
      ]);
      try {
        return await this.runIfNeeded(
          await this.open(model, snapshot, signal, options),
          snapshot.graph,
          demand,
        );
      } catch (error) {
        return { failure: { error: modelError(model, error, snapshot), hasTable: false, told: false } };
      } finally {
        clearTimeout(timer);
      }
    });
  }

  private async runIfNeeded(build: Build, graph: Graph, demand: Demand | undefined): Promise<Outcome> {
    const { model, engine, clock, report } = build;
    const rival = graph.models.find((each) => each.name !== model.name && writesTo(each, model.output));
    if (rival) {
      const message = `the model "${rival.name}" writes to the table "${model.output.table}" too; give one of them another output.table`;
      throw new SluiceError('project', message);
    }
    const notes = await this.ledger.read(engine, model.output.table);
    if (notes?.size === 0 && !demand?.full) {
      const table = `"${model.output.table}" on the connector "${engine.name}"`;
      throw new SluiceError(
        'project',
        `Sluice did not make the table ${table}, and replaces it only in a full refresh`,
      );
    }
    const record = recordIn(notes);
    const situation: Situation = {
      spec: specOf(model, build, await watchedFilesHash(build)),
      upstream: this.upstreamOf(model, graph),
      isDue:
        record !== undefined &&
        ((await nextRefresh(model, build.environment, record.refreshedAt)) ?? Infinity) <= clock.now(),
      demand,
    };
    const plan = planRun(model, record, situation);

    // What failed is not tried again until it is asked for, or something has changed.
    const seen = hashOf([situation.spec, situation.upstream, situation.isDue && clock.frozen && clock.now()]);
    const earlier = this.failures.get(model.name);
    if (earlier?.situation === seen && !demand) return { failure: earlier };
    this.failures.delete(model.name);
    if (typeof plan === 'string')
      return { ...(await this.test(build, situation)), paused: plan === 'paused' };

    const started = clock.now();
    const events = this.events.get(model.name);
    for (const [key, { type }] of events ?? []) if (type === 'warning') events?.delete(key);
    report({ type: 'started', model: model.name, mode: plan.mode });
    const outcome = await runModel(build, plan, situation, record).then(
      () => this.test(build, situation),
      (caught: unknown): Outcome => {
        const error = modelError(model, caught, build);
        const failure = {
          error,
          hasTable: record?.whole === true,
          told: false,
          situation: seen,
        };
        if (error.kind === 'project' || failure.hasTable) this.failures.set(model.name, failure);
        return { failure };
      },
    );
    report({
      type: 'finished',
      model: model.name,
      milliseconds: clock.now() - started,
      error: outcome.failure?.error.message,
      place: outcome.failure?.error.place,
    });
    return outcome;
  }

  /** Rows that fail a data test fail every test that reads them. Outside tests they are served, with a warning. */
  private async test(build: Build, { upstream }: Situation): Promise<Outcome> {
    try {
      await runDataTests(build, [this.recordOf(build.model)?.rows, upstream.rows]);
      return {};
    } catch (error) {
      const isServed = !build.connectors.sandboxed;
      return {
        failure: { error: modelError(build.model, error, build), hasTable: isServed, told: isServed },
      };
    }
  }

  private upstreamOf(model: Model, graph: Graph): Versions {
    const parents = graph
      .parentsOf({ name: model.name, model })
      .toSorted((a, b) => (a.name < b.name ? -1 : 1));
    const versions = parents.map((parent: Node) => parent.fixture ?? this.recordOf(parent.model));
    return {
      rows: hashOf(versions.map((each) => each?.rows)),
      refresh: hashOf(versions.map((each) => each?.refresh)),
    };
  }

  private async open(
    model: Model,
    snapshot: Snapshot,
    signal: AbortSignal,
    { onProgress }: RefreshOptions,
  ): Promise<Build> {
    const { connectors, graph } = snapshot;
    if (!connectors.sandboxed) await connectors.claimStore();
    return {
      ...snapshot,
      model,
      engine: await connectors.engine(model.output.connector),
      ledger: this.ledger,
      signal,
      report: onProgress ?? (() => {}),
      observer: (event) => {
        if (event.type !== 'reached' && event.type !== 'warning') return;
        const known = this.events.get(model.name) ?? new Map<string, RuntimeEvent>();
        const key = JSON.stringify(event);
        if (known.has(key)) return;
        const placed = { ...event, place: event.place ?? model.place };
        this.events.set(model.name, known.set(key, placed));
        if (placed.type === 'warning') onProgress?.({ ...placed, model: model.name });
      },
      whenFree: (task) => this.writes.run(task),
      tableOf: (name) => {
        const node = graph.find(name);
        return node ? graph.locate(node).table : name;
      },
      provide: async (names, reader) => {
        for (const node of names.map((name) => graph.find(name))) {
          if (node?.fixture && !node.model)
            await this.fixtures.load(node.fixture, graph.locate(node, reader), undefined);
        }
      },
      resolve: (call, data) => {
        this.asking.add(model.name);
        return this.resolve(call, { ...data, signal }).finally(() => this.asking.delete(model.name));
      },
    };
  }
}
