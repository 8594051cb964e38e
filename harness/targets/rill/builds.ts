// Rill builds what it is given, once, by its own graph. These triggers make it do what a suite's steps say.
import { callsOf, type Model } from '../../../src/index.ts';
import type { ChangedFixture } from './copy/project-copy.ts';
import type { ProjectGraph } from './copy/project-graph.ts';
import type { ProjectPart } from './copy/project-parts.ts';
import { typeOf, type RillResource } from './process/resources.ts';
import type { RillProcess } from './process/rill-process.ts';

const rillTypes: Partial<Record<ProjectPart['kind'], string>> = {
  model: 'Model',
  metrics_view: 'MetricsView',
};

/** The models and metrics views of one running Rill. */
export class Builds {
  /** Rill's resources, as they were when it last settled. */
  resources: readonly RillResource[] = [];
  readonly #rill: RillProcess;
  /** The ids of the tables and metrics views that still show a fixture's earlier rows. */
  readonly #stale = new Set<string>();
  /** The ids of the fixtures whose new rows Rill has not been told of. */
  readonly #unannounced = new Set<string>();

  constructor(rill: RillProcess) {
    this.#rill = rill;
  }

  resourceOf({ kind, name }: ProjectPart): RillResource | undefined {
    const isIt = (each: RillResource) => each.meta.name.name.toLowerCase() === name.toLowerCase();
    return this.resources.find((each) => typeOf(each) === rillTypes[kind] && isIt(each));
  }

  /** Waits for Rill to build the files as they are now. Gives the ids of the models that ran or tried to. */
  async readFiles(graph: ProjectGraph, parts: readonly ProjectPart[]): Promise<Set<string>> {
    const lastRun = (part: ProjectPart) => this.resourceOf(part)?.model?.state.refreshedOn;
    const before = new Map(
      parts.filter((part) => this.resourceOf(part)).map((part) => [part.id, lastRun(part)]),
    );
    const modelsBefore = this.resources.filter(({ model }) => model).map(({ meta }) => meta.name.name);
    this.resources = await (this.resources.length === 0
      ? this.#rill.settle()
      : this.#rill.trigger({ parser: true }));

    // Rill does not list a model that it is still deleting, but it holds any later trigger until that is done.
    if (
      modelsBefore.some((name) => !this.resources.some(({ meta, model }) => model && meta.name.name === name))
    )
      this.resources = await this.#rill.trigger({ parser: true });

    const added = parts.filter((part) => !before.has(part.id));
    for (const part of added) {
      if (!this.resourceOf(part)?.meta.reconcileError) continue;
      // Rill waits to be told before it first builds a `manual` or `patch` model, as production once was.
      const isPaused = part.resource?.kind === 'model' && part.resource.changeMode !== 'reset';
      // A part that reads a table which Rill does not see may have run before that table was there.
      const mayHaveRaced = this.#unseenDependencies(graph, part).length > 0;
      if (!lastRun(part) && (isPaused || mayHaveRaced)) await this.#trigger([part], [part]);
    }
    const ran = parts.filter((part) => !before.has(part.id) || lastRun(part) !== before.get(part.id));
    for (const { id } of ran) for (const ids of [this.#stale, this.#unannounced]) ids.delete(id);
    return new Set(ran.map(({ id }) => id));
  }

  /** Notes that a fixture has new rows. An incremental model, and what reads it, takes them in only when refreshed. */
  noteNewRows(
    graph: ProjectGraph,
    parts: readonly ProjectPart[],
    { part: fixture, reshaped }: ChangedFixture,
  ): void {
    this.#unannounced.add(fixture.id);
    const reached = new Set<string>();
    for (const part of parts) {
      const model = part.resource?.kind === 'model' && !part.fixture ? part.resource : undefined;
      const follows =
        (!model || followsSources(model)) && graph.dependenciesOf(part).some(({ id }) => reached.has(id));
      if (part !== fixture && !follows) continue;
      reached.add(part.id);
      // A view shows the new rows by itself, and to run it again would set off the incremental models that read it.
      const isCurrent =
        this.resourceOf(part)?.model?.state.resultProperties?.view && !reshaped && !model?.tests.length;
      if (!isCurrent && part.kind in rillTypes) this.#stale.add(part.id);
    }
  }

  /** Runs `models`, and whatever among `needed` is stale. `needed` has each part after its dependencies. */
  async run(
    graph: ProjectGraph,
    needed: readonly ProjectPart[],
    models: readonly ProjectPart[],
    full: boolean,
  ): Promise<void> {
    const due = new Set(models.map(({ id }) => id));
    // Rill caches a model's partitions and state until a model that they read has run again.
    const asking = needed.filter(
      ({ id, resource }) => (due.has(id) || this.#stale.has(id)) && resource && callsOf(resource).length > 0,
    );
    for (const { id } of graph.withDependencies(asking)) if (this.#unannounced.delete(id)) due.add(id);
    let waiting = needed.filter(({ id }) => this.#stale.delete(id) || due.has(id));
    // Within one trigger Rill runs each model once, in its own order. What it would misorder waits for the next.
    while (waiting.length > 0) {
      const ids = new Set(waiting.map(({ id }) => id));
      const mustWait = (part: ProjectPart) =>
        graph
          .withDependencies([part])
          .flatMap((each) => graph.withDependencies(this.#unseenDependencies(graph, each)))
          .some(({ id }) => id !== part.id && ids.has(id));
      const ready = waiting.filter((part, index) => index === 0 || !mustWait(part));
      await this.#trigger(ready, full ? models : []);
      waiting = waiting.filter((part) => !ready.includes(part));
    }
  }

  #unseenDependencies(graph: ProjectGraph, part: ProjectPart): ProjectPart[] {
    const seen = new Set(this.resourceOf(part)?.meta.refs.map(({ name }) => name.toLowerCase()));
    return graph
      .dependenciesOf(part)
      .filter(({ kind, name }) => kind in rillTypes && !seen.has(name.toLowerCase()));
  }

  async #trigger(parts: readonly ProjectPart[], fromNothing: readonly ProjectPart[]): Promise<void> {
    const named = parts.flatMap((part) => {
      const name = this.resourceOf(part)?.meta.name;
      return name ? { part, name } : [];
    });
    const isFull = (part: ProjectPart) => fromNothing.some(({ id }) => id === part.id);
    if (named.length === 0) return;
    this.resources = await this.#rill.trigger({
      models: named.flatMap(({ part, name }) =>
        part.kind === 'model' ? { model: name.name, full: isFull(part) } : [],
      ),
      resources: named.flatMap(({ part, name }) => (part.kind === 'model' ? [] : name)),
    });
  }
}

function followsSources({ incremental, refresh }: Model): boolean {
  return !incremental && refresh.refUpdate && !refresh.disable;
}
