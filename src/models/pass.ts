import { SluiceError } from '../base/errors.ts';
import type { ModelBuilder, BuildOutcome } from './builder.ts';
import type { ProjectSnapshot } from './build-context.ts';
import type { FixtureTables } from './fixtures.ts';
import type { ModelNode } from './graph.ts';
import type { ModelRefreshRequest } from './plan.ts';
import type { RefreshOptions } from './progress.ts';

/** Brings a node up to date. The outcome holds the failure of its model, or else of one that it reads. */
export type BuildPass = (node: ModelNode) => Promise<BuildOutcome>;

/** Starts a walk that visits each model once, after all that it reads. Independent models are built at once. */
export function startPass(
  snapshot: ProjectSnapshot,
  builder: ModelBuilder,
  fixtures: FixtureTables,
  demands: ReadonlyMap<string, ModelRefreshRequest> = new Map(),
  options: RefreshOptions = {},
): BuildPass {
  const { graph } = snapshot;
  const outcomes = new Map<string, Promise<BuildOutcome>>();

  async function update(node: ModelNode): Promise<BuildOutcome> {
    const known = outcomes.get(node.name);
    if (known) return known;
    const visiting = visit(node).catch((error: unknown): BuildOutcome => {
      if (!(error instanceof SluiceError)) throw error;
      return { failure: { error, hasTable: false, reported: false } };
    });
    outcomes.set(node.name, visiting);
    const outcome = await visiting;
    // A server that was out of reach may be back for the next request.
    if (outcome.failure && outcome.failure.error.kind !== 'project') outcomes.delete(node.name);
    return outcome;
  }

  async function visit(node: ModelNode): Promise<BuildOutcome> {
    if (node.fixture) {
      // A fixture without a model is loaded by whatever reads it.
      if (node.model) await fixtures.load(node.fixture, graph.locate(node), node.model);
      return {};
    }
    const parents = node.model.reads.flatMap((name) => graph.require(name) ?? []);
    const failures = (await Promise.all(parents.map(update))).flatMap(({ failure }) => failure ?? []);
    const fatal = failures.find(({ hasTable }) => !hasTable);
    if (fatal) return { failure: fatal };
    const own = await builder.update(node.model, snapshot, demands.get(node.name), options);
    return { ...own, failure: own.failure ?? failures.find(({ reported }) => !reported) ?? failures[0] };
  }

  return update;
}
