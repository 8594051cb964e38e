import { SluiceError } from '../base/errors.ts';
import type { Builder, Outcome, Snapshot } from './builder.ts';
import type { Fixtures } from './fixtures.ts';
import type { Node } from './graph.ts';
import type { Demand } from './plan.ts';
import type { RefreshOptions } from './progress.ts';

/** One walk over the graph, in which each model is looked at once, after all it reads. Others go side by side. */
export class Pass {
  private readonly outcomes = new Map<string, Promise<Outcome>>();
  private readonly snapshot: Snapshot;
  private readonly builder: Builder;
  private readonly fixtures: Fixtures;
  private readonly demands: ReadonlyMap<string, Demand>;
  private readonly options: RefreshOptions;

  constructor(
    snapshot: Snapshot,
    builder: Builder,
    fixtures: Fixtures,
    demands = new Map<string, Demand>(),
    options: RefreshOptions = {},
  ) {
    this.snapshot = snapshot;
    this.builder = builder;
    this.fixtures = fixtures;
    this.demands = demands;
    this.options = options;
  }

  /** The outcome holds the failure of the model, or else of one that it reads. */
  update(node: Node): Promise<Outcome> {
    const known = this.outcomes.get(node.name);
    if (known) return known;
    const outcome = this.visit(node).catch((error: unknown): Outcome => {
      if (!(error instanceof SluiceError)) throw error;
      return { failure: { error, hasTable: false, told: false } };
    });
    this.outcomes.set(node.name, outcome);
    // A server that was out of reach may be back for the next request.
    return outcome.then((settled) => {
      if (settled.failure && settled.failure.error.kind !== 'project') this.outcomes.delete(node.name);
      return settled;
    });
  }

  private async visit(node: Node): Promise<Outcome> {
    const { graph } = this.snapshot;
    if (node.fixture) {
      // One without a model is loaded by whatever reads it.
      if (node.model) await this.fixtures.load(node.fixture, graph.locate(node), node.model);
      return {};
    }
    const parents = node.model.reads.flatMap((name) => graph.require(name) ?? []);
    const failures = (await Promise.all(parents.map((parent) => this.update(parent)))).flatMap(
      ({ failure }) => failure ?? [],
    );
    const fatal = failures.find(({ hasTable }) => !hasTable);
    if (fatal) return { failure: fatal };
    const own = await this.builder.update(
      node.model,
      this.snapshot,
      this.demands.get(node.name),
      this.options,
    );
    return { ...own, failure: own.failure ?? failures.find(({ told }) => !told) ?? failures[0] };
  }
}
