import { join } from 'node:path';
import pLimit from 'p-limit';
import { SluiceError } from '../../../src/base/index.ts';
import { notFoundMessage, standInTable } from '../../../src/index.ts';
import type { ScratchFolder } from '../../process/scratch-folder.ts';
import type { Change } from '../../suite/suite.ts';
import { changedFixtures } from '../changed-fixtures.ts';
import type { NetworkServers } from '../servers/network-servers.ts';
import type { SessionSetup, Target, TargetOptions } from '../target.ts';
import { Builds } from './builds.ts';
import { ProjectCopy } from './copy/project-copy.ts';
import type { ProjectPart } from './copy/project-parts.ts';
import { readProjectState, type ProjectState } from './copy/project-state.ts';
import { StandIns } from './copy/stand-ins.ts';
import { firstFailure, firstWithheld } from './failures.ts';
import { hasGoodTable, type RillResource } from './process/resources.ts';
import { RillProcess } from './process/rill-process.ts';
import type { Call } from './resolvers.ts';
import { Witness } from './witness.ts';

/** What the sessions of one Rill target share. */
export interface RillContext {
  readonly options: TargetOptions;
  readonly servers: NetworkServers;
  readonly builtin: Target;
}

/**
 * A test's project on one Rill. Rill starts when it is first needed, and is given each part when a step first
 * needs that part. So a model is first built at the same step as on the built-in target.
 */
export class Deployment {
  rill: RillProcess | undefined;
  readonly copy: ProjectCopy;
  readonly #context: RillContext;
  readonly #root: ScratchFolder;
  readonly #standIns: StandIns;
  readonly #inTurn = pLimit(1);
  readonly #sandboxes: Witness[] = [];
  readonly #calls = new Set<Call>();
  readonly #refreshed = new Set<string>();
  #setup: SessionSetup;
  #state: Promise<ProjectState> | undefined;
  #deployed: { readonly state: ProjectState; readonly ids: ReadonlySet<string> } | undefined;
  #builds: Builds | undefined;
  #closed = false;

  constructor(setup: SessionSetup, root: ScratchFolder, context: RillContext) {
    this.#setup = setup;
    this.#root = root;
    this.#context = context;
    const { servers, options } = context;
    const binding = { folder: join(root.path, 'fixtures'), servers, keep: options.keepIn !== undefined };
    this.#standIns = new StandIns(binding, options.connectors);
    this.copy = new ProjectCopy(join(root.path, 'project'), this.#standIns);
  }

  get resources(): readonly RillResource[] {
    return this.#builds?.resources ?? [];
  }

  /** The project as the steps so far have left it. */
  state(): Promise<ProjectState> {
    return (this.#state ??= readProjectState(this.#setup, this.#root.path, (setup) => {
      const sandbox = new Witness(this.#context.builtin, { ...setup, willChange: true });
      this.#sandboxes.push(sandbox);
      return sandbox;
    }));
  }

  change({ files: changes = new Map(), fixtures = {}, now = this.#setup.now }: Partial<Change>): void {
    const files = new Map(this.#setup.files);
    for (const [path, file] of changes) {
      const under = [...files.keys()].filter((each) => each === path || each.startsWith(`${path}/`));
      if (file) files.set(path, file);
      else if (under.length > 0) for (const each of under) files.delete(each);
      else throw new SluiceError('project', `"${path}" cannot be deleted: there is no such file`);
    }
    this.#setup = { ...this.#setup, files, now, fixtures: changedFixtures(this.#setup.fixtures, fixtures) };
    this.#state = undefined;
  }

  /** Has Rill build what these calls need, and bring it up to date. */
  provide(calls: readonly Call[], needed: readonly ProjectPart[]): Promise<RillProcess> {
    return this.#inTurn(async () => {
      for (const call of calls) this.#calls.add(call);
      const { rill, builds, state } = await this.#deploy(needed);
      await builds.run(state.graph, needed, [], false);
      return rill;
    });
  }

  /** Runs models again, unless this is their first run. Throws the error of one that fails. */
  refresh(names: readonly string[], full: boolean): Promise<void> {
    return this.#inTurn(async () => {
      const { graph, standIns } = await this.state();
      const models = names.map((given) => {
        const name = Object.hasOwn(standIns?.fixtures ?? {}, given) ? standInTable(given) : given;
        const model = graph.find('model', name);
        if (!model) throw new SluiceError('not_found', notFoundMessage(graph.definition, 'model', name));
        this.#refreshed.add(name);
        return model;
      });
      const needed = graph.withDependencies(models);
      const { builds, ran } = await this.#deploy(needed);
      const again = full ? models : models.filter(({ id }) => !ran.has(id));
      await builds.run(graph, needed, again, full);
      this.throwIfWithheld(needed);
      this.throwIfFailed(needed);
    });
  }

  throwIfWithheld(parts: readonly ProjectPart[]): void {
    const error = firstWithheld(parts, this.copy, this.#setup);
    if (error) throw error;
  }

  throwIfFailed(parts: readonly ProjectPart[]): void {
    const error = firstFailure(parts, this.copy, this.resources);
    if (error) throw error;
  }

  hasGoodTable(model: ProjectPart): boolean {
    return hasGoodTable(this.#builds?.resourceOf(model));
  }

  /** Gives the folders and databases that were left behind on request. */
  async close(): Promise<string[]> {
    this.#closed = true;
    // Stopping Rill first ends any wait for it, and then nothing is left that could start another.
    await this.rill?.stop();
    await this.#inTurn(async () => this.rill?.stop());
    try {
      const [kept] = await Promise.all([
        this.#standIns.close(),
        ...this.#sandboxes.map((each) => each.close()),
      ]);
      return this.#context.options.keepIn === undefined ? [] : [this.copy.folder.path, ...kept];
    } finally {
      await this.#root.remove();
    }
  }

  async #deploy(needed: readonly ProjectPart[]) {
    const state = await this.state();
    const [deployed, ran] = [this.#deployed, new Set<string>()];
    if (
      this.rill &&
      this.#builds &&
      deployed?.state === state &&
      needed.every(({ id }) => deployed.ids.has(id))
    )
      return { rill: this.rill, builds: this.#builds, state, ran };

    const { graph } = state;
    const parts = graph.withDependencies([
      ...[...this.#calls].flatMap((call) => graph.neededBy(call)),
      ...[...this.#refreshed].flatMap((name) => graph.find('model', name) ?? []),
    ]);
    const { filesChanged, changedFixtures: changed } = await this.copy.update(
      state,
      withLiveStores(state, parts),
    );
    if (this.#closed) throw new SluiceError('aborted', 'the run was stopped');
    const rill = (this.rill ??= await this.#start(state));
    const builds = (this.#builds ??= new Builds(rill));
    for (const fixture of changed) builds.noteNewRows(graph, parts, fixture);
    const mustRead = filesChanged || builds.resources.length === 0;
    const built = mustRead ? await builds.readFiles(graph, parts) : ran;
    this.#deployed = { state, ids: new Set(parts.map(({ id }) => id)) };
    return { rill, builds, state, ran: built };
  }

  #start({ setup, graph }: ProjectState): Promise<RillProcess> {
    const stagesChanges = graph.definition.variables['rill.stage_changes']?.toLowerCase() !== 'false';
    const options = {
      program: this.#context.options.rill ?? 'rill',
      projectPath: this.copy.folder.path,
      home: join(this.#root.path, 'home'),
      environment: setup.environment,
      settings: {
        // Rill's watcher would notice a file after a delay that cannot be waited for, so it is told instead.
        'rill.watch_repo': 'false',
        // As in production, a refresh that fails leaves the last good table.
        'rill.stage_changes': String(stagesChanges && setup.willChange),
      },
    };
    return RillProcess.start(options, this.copy.redact);
  }
}

/** SQL that reads a URL takes its credentials from a connector that it does not name. */
function withLiveStores({ setup, graph }: ProjectState, parts: readonly ProjectPart[]): ProjectPart[] {
  const readsUrl = parts.some(({ kind, text }) => kind !== 'connector' && text.includes('://'));
  const stores = setup.live.filter((name) => readsUrl && /^(s3|gcs|azure|https)$/.test(graph.driverOf(name)));
  return graph.withDependencies([...stores.map((name) => graph.connector(name)), ...parts]);
}
