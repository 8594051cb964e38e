import type { Connectors } from '../drivers/connectors.ts';
import type { WritableEngine } from '../engines/engine.ts';
import type { Observer } from '../base/events.ts';
import type { Model } from '../project/model.ts';
import type { ResolverCall } from '../project/resource.ts';
import type { ProjectDefinition } from '../project/resources.ts';
import type { Clock } from '../time/clock.ts';
import type { Result } from '../base/values/result.ts';
import type { TableLedger } from './ledger.ts';
import type { RefreshProgress } from './progress.ts';

/** The project whose models are built, with its open connectors. */
export interface ModelsProject {
  readonly definition: ProjectDefinition;
  readonly environment: string;
  readonly clock: Clock;
  readonly connectors: Connectors;
}

/** What a model's templates see of the run. */
export interface RunTemplateData {
  /** The stored state, and `incremental`. */
  readonly state: Readonly<Record<string, unknown>>;
  readonly partition?: Readonly<Record<string, unknown>> | undefined;
}

/** Everything that one run of one model works with. */
export interface BuildContext extends ModelsProject {
  readonly model: Model;
  /** The model's output connector. */
  readonly engine: WritableEngine;
  readonly ledger: TableLedger;
  /** Fires on the model's timeout, too. */
  readonly signal: AbortSignal;
  readonly report: (progress: RefreshProgress) => void;
  /** Receives the run's warnings, and the branches that its templates take. */
  readonly observer: Observer;
  /** Runs a task that keeps an engine busy, once few enough others do. */
  readonly limitWrites: <T>(task: () => Promise<T>) => Promise<T>;
  /** The table that a `ref` stands for. */
  readonly tableOf: (name: string) => string;
  /** Loads those of the named tables that are fixtures without a model, on the connector that reads them. */
  readonly loadFixtures: (names: readonly string[], reader: string) => Promise<void>;
  readonly resolve: (call: ResolverCall, data: RunTemplateData) => Promise<Result>;
}
