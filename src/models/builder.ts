import pLimit from 'p-limit';
import type { StatementOptions } from '../connectors/connection.ts';
import { KeyedMutex } from '../base/async/keyed-mutex.ts';
import { reportOf } from '../base/differences/register.ts';
import { SluiceError } from '../base/errors.ts';
import type { RuntimeEvent } from '../base/events.ts';
import type { Model } from '../project/model.ts';
import type { ResolverCall } from '../project/resource.ts';
import type { Result } from '../base/values/result.ts';
import type { BuildContext, ProjectSnapshot, RunTemplateData } from './build-context.ts';
import { runDataTests } from './run/data-tests.ts';
import { ModelDefinitions } from './definition.ts';
import { isOnlyWarning, modelError } from './failure.ts';
import { adviceOnFailure, warnOfRealFiles } from './missing-fixtures.ts';
import type { FixtureTables } from './fixtures.ts';
import { writesTo, type ModelGraph, type ModelNode } from './graph.ts';
import { watchedFilesHash } from './input/files.ts';
import { recordIn, recordNote, type TableLedger, type TableRecord, type TableVersions } from './ledger.ts';
import {
  hashOf,
  isResetByRill,
  planRun,
  specHashOf,
  type ModelRefreshRequest,
  type BuildInputs,
} from './plan.ts';
import type { RefreshOptions } from './progress.ts';
import type { ReadStandIns } from './reads/stand-ins.ts';
import { runModel } from './run/run.ts';
import { nextRefresh } from './schedule.ts';

/** Answers a model's `partitions` or `state` with a resolver that is neither SQL nor a glob. */
export type ModelCallResolver = (
  call: ResolverCall,
  options: RunTemplateData & StatementOptions,
) => Promise<Result>;

interface BuildFailure {
  readonly error: SluiceError;
  /** Whether there is a last good table to answer from. */
  readonly hasTable: boolean;
  /** Once the failure has been reported to a caller, that table is used, with a warning. */
  reported: boolean;
}

/** How bringing a model up to date ended. It is empty after a success. */
export interface BuildOutcome {
  readonly failure?: BuildFailure | undefined;
  /** The model has changed, and its table is kept as it is: under `change_mode: manual`, or after an upgrade. */
  readonly paused?: boolean;
}

const writesAtOnce = 4;
const longestTimerMs = 2 ** 31 - 1;

/** Brings one model up to date, once all the models that it reads are. */
export class ModelBuilder {
  /** Models that wait for a resolver, which may in turn read them. */
  readonly awaitingResolver = new Set<string>();
  /** Each model's warnings, advice and template branches. A build is shared, so they are replayed to every reader. */
  readonly events = new Map<string, Map<string, RuntimeEvent>>();
  readonly #mutex = new KeyedMutex();
  readonly #limitWrites = pLimit(writesAtOnce);
  readonly #failures = new Map<string, BuildFailure & { readonly inputsHash: string }>();
  readonly #definitions = new ModelDefinitions();
  readonly #ledger: TableLedger;
  readonly #fixtures: FixtureTables;
  readonly #standIns: ReadStandIns;
  readonly #resolve: ModelCallResolver;

  constructor(
    ledger: TableLedger,
    fixtures: FixtureTables,
    standIns: ReadStandIns,
    resolve: ModelCallResolver,
  ) {
    this.#standIns = standIns;
    this.#ledger = ledger;
    this.#fixtures = fixtures;
    this.#resolve = resolve;
  }

  recordOf({ output }: Model): TableRecord | undefined {
    return recordIn(this.#ledger.known(output.connector, output.table));
  }

  update(
    model: Model,
    snapshot: ProjectSnapshot,
    demand: ModelRefreshRequest | undefined,
    options: RefreshOptions,
  ): Promise<BuildOutcome> {
    return this.#mutex.run(model.name, async () => {
      const controller = new AbortController();
      const timedOut = new SluiceError(
        'project',
        `it did not finish within its timeout of ${model.timeoutMs / 1000}s`,
      );
      // The timeout is in real time, because a test's clock never moves by itself.
      const timer = setTimeout(() => controller.abort(timedOut), Math.min(model.timeoutMs, longestTimerMs));
      const signal = AbortSignal.any([
        controller.signal,
        snapshot.connectors.closed,
        ...(options.signal ? [options.signal] : []),
      ]);
      try {
        return await this.#runIfNeeded(
          { ...(await this.#open(model, snapshot, signal, options)), earlierRows: demand?.earlierRows },
          snapshot.graph,
          demand,
        );
      } catch (error) {
        return { failure: { error: modelError(model, error, snapshot), hasTable: false, reported: false } };
      } finally {
        clearTimeout(timer);
      }
    });
  }

  async #runIfNeeded(
    build: BuildContext,
    graph: ModelGraph,
    demand: ModelRefreshRequest | undefined,
  ): Promise<BuildOutcome> {
    const { model, engine, clock, report } = build;
    const rival = graph.models.find((each) => each.name !== model.name && writesTo(each, model.output));
    if (rival) {
      const message = `the model "${rival.name}" writes to the table "${model.output.table}" too; give one of them another output.table`;
      throw new SluiceError('project', message);
    }
    const notes = await this.#ledger.read(engine, model.output.table);
    const { ownTablesOnly } = engine.tables;
    if (notes?.size === 0 && (ownTablesOnly || !demand?.full)) {
      const table = `"${model.output.table}" on the connector "${engine.name}"`;
      const condition = ownTablesOnly ? ', and only if the connector has `mode: readwrite`' : '';
      throw new SluiceError(
        'project',
        `Sluice did not make the table ${table}, and replaces it only in a full refresh${condition}`,
      );
    }
    const record = recordIn(notes);
    const spec = specHashOf(model, build, await watchedFilesHash(build));
    const inputs: BuildInputs = {
      spec,
      definition: await this.#definitions.hash(build, spec, graph.parentsOf({ name: model.name, model })),
      upstream: this.#upstreamOf(model, graph),
      isDue:
        record !== undefined &&
        ((await nextRefresh(model, build.environment, record.refreshedAt)) ?? Infinity) <= clock.now(),
      demand,
    };
    const plan = planRun(model, record, inputs);
    // A record of the first release gains its definition, so that every later change is known to be the user's.
    if (plan === 'current' && record?.spec === spec && record.definition === undefined)
      await this.#ledger.add(
        engine,
        model.output.table,
        recordNote({ ...record, definition: inputs.definition }),
      );

    // A model that failed is not tried again until it is refreshed or one of its inputs changes.
    const inputsHash = hashOf([
      inputs.definition,
      inputs.upstream,
      inputs.isDue && clock.frozen && clock.now(),
    ]);
    const earlier = this.#failures.get(model.name);
    if (earlier?.inputsHash === inputsHash && !demand)
      return isOnlyWarning(earlier.error, build) ? this.#test(build, inputs) : { failure: earlier };
    this.#failures.delete(model.name);
    const events = this.events.get(model.name);
    if (typeof plan !== 'string')
      for (const [key, { type }] of events ?? []) if (type !== 'reached') events?.delete(key);
    if (model.incremental && record && !demand?.full && isResetByRill(model, record, inputs))
      build.observer(reportOf('incremental-reset', model.place));
    if (typeof plan === 'string') return { ...(await this.#test(build, inputs)), paused: plan === 'paused' };

    const started = clock.now();
    if (ownTablesOnly)
      build.observer(reportOf('read-only-connector', undefined, `the connector "${engine.name}"`));
    warnOfRealFiles(build);
    report({ type: 'started', model: model.name, mode: plan.mode });
    const outcome = await runModel(build, plan, inputs, record).then(
      () => this.#test(build, inputs),
      (caught: unknown): BuildOutcome | Promise<BuildOutcome> => {
        const error = modelError(model, caught, build);
        for (const advice of adviceOnFailure(error, build)) build.observer(advice);
        const failure = { error, hasTable: record?.whole === true, reported: false, inputsHash };
        if (error.kind === 'project' || failure.hasTable) this.#failures.set(model.name, failure);
        return isOnlyWarning(error, build) ? this.#test(build, inputs) : { failure };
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
  async #test(build: BuildContext, { upstream }: BuildInputs): Promise<BuildOutcome> {
    try {
      await runDataTests(build, [this.recordOf(build.model)?.rows, upstream.rows]);
      return {};
    } catch (caught) {
      const error = modelError(build.model, caught, build);
      if (isOnlyWarning(error, build)) return {};
      const isServed = !build.connectors.sandboxed;
      return { failure: { error, hasTable: isServed, reported: isServed } };
    }
  }

  #upstreamOf(model: Model, graph: ModelGraph): TableVersions {
    const parents = graph
      .parentsOf({ name: model.name, model })
      .toSorted((a, b) => (a.name < b.name ? -1 : 1));
    const versions = parents.map((parent: ModelNode) => parent.fixture ?? this.recordOf(parent.model));
    return {
      rows: hashOf(versions.map((each) => each?.rows)),
      // A fixture that was never refreshed is left out, so that a new file under a glob is no refresh.
      refresh: hashOf(versions.map((each) => each?.refresh).filter((refresh) => refresh !== '')),
    };
  }

  async #open(
    model: Model,
    snapshot: ProjectSnapshot,
    signal: AbortSignal,
    { onProgress }: RefreshOptions,
  ): Promise<BuildContext> {
    const { connectors, graph } = snapshot;
    if (!connectors.sandboxed) await connectors.claimStore();
    return {
      ...snapshot,
      model,
      engine: await connectors.writableEngine(model.output.connector),
      ledger: this.#ledger,
      signal,
      report: onProgress ?? (() => {}),
      observer: (event) => {
        if (event.type !== 'reached' && event.type !== 'warning' && event.type !== 'advice') return;
        const known = this.events.get(model.name) ?? new Map<string, RuntimeEvent>();
        const key = JSON.stringify(event);
        if (known.has(key)) return;
        const place = (event.type !== 'advice' && event.place) || model.place;
        this.events.set(model.name, known.set(key, event.type === 'advice' ? event : { ...event, place }));
        if (event.type === 'warning') onProgress?.({ ...event, place, model: model.name });
      },
      standIns: this.#standIns,
      replacedReads: graph.replacedReads(model),
      limitWrites: this.#limitWrites,
      tableOf: (name) => {
        const node = graph.find(name);
        return node ? graph.locate(node).table : name;
      },
      loadFixtures: async (names, reader) => {
        for (const node of names.map((name) => graph.find(name))) {
          if (node?.fixture && !node.model)
            await this.#fixtures.load(node.fixture, graph.locate(node, reader), undefined);
        }
      },
      resolve: (call, data) => {
        this.awaitingResolver.add(model.name);
        return this.#resolve(call, { ...data, signal }).finally(() =>
          this.awaitingResolver.delete(model.name),
        );
      },
    };
  }
}
