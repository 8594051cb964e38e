import type { Answer } from '../../../src/base/index.ts';
import { readQuerySettings, type Request } from '../../../src/index.ts';
import type { Expectation, Outcome } from '../../compare/index.ts';
import type { ScratchFolder } from '../../process/scratch-folder.ts';
import { UnsupportedError, type ProjectSession, type SessionSetup } from '../target.ts';
import { askAccess } from './answers/access.ts';
import { requestOfAlert } from './answers/alert.ts';
import { askApi, askResolver, type RillOutcome } from './answers/ask-rill.ts';
import { clockReading } from './answers/frozen-clock.ts';
import { interpret } from './answers/interpret.ts';
import { resourceStatus } from './answers/resource-status.ts';
import type { ProjectPart } from './copy/project-parts.ts';
import { requestWithStandIns } from './copy/replaced-reads.ts';
import { Deployment, type RillContext } from './deployment.ts';
import { reasonToSkip, resolverOnRill, textOf } from './resolvers.ts';
import { Witness } from './witness.ts';

/** A request with what it depends on. */
interface PlannedRequest {
  readonly request: Request;
  /** The parts that the request names itself. */
  readonly named: readonly ProjectPart[];
  readonly needed: readonly ProjectPart[];
  /** The request's own text, with that of each API that it calls. */
  readonly text: string;
}

const clockReason = "its answer depends on the current time, and Rill's clock cannot be frozen";

/** One project on one Rill, which starts when the first test needs it. */
export class RillSession implements ProjectSession {
  /** Reports of differences from Rill are for the built-in target. Here Rill speaks for itself. */
  readonly warnings = [];
  readonly #setup: SessionSetup;
  readonly #deployment: Deployment;
  /** The built-in runtime at the suite's time, and at the real time. */
  readonly #witnesses: { readonly frozen: Witness; readonly running: Witness };
  #hasChanged = false;

  constructor(setup: SessionSetup, root: ScratchFolder, context: RillContext) {
    this.#setup = setup;
    this.#deployment = new Deployment(setup, root, context);
    this.#witnesses = {
      frozen: new Witness(context.builtin, setup),
      running: new Witness(context.builtin, { ...setup, now: undefined }),
    };
  }

  async resolve({ observer, ...request }: Request, expectation?: Expectation): Promise<Answer> {
    const { setup, graph, isolation, standIns } = await this.#deployment.state();
    const forRill = requestWithStandIns(request, standIns);
    const needed = graph.neededBy(forRill);
    if (resolverOnRill(request.resolver).route === 'alert')
      return this.resolve({ ...(await this.#alertRequest(request, needed)), observer }, expectation);
    const text = [textOf(forRill), ...needed.flatMap((part) => (part.kind === 'api' ? part.text : []))].join(
      '\n',
    );
    const reason = reasonToSkip(request, text);
    if (reason !== undefined) throw new UnsupportedError(reason);
    const clock = setup.now !== undefined && (await clockReading(request, { text, needed }, this.#witnesses));
    if (clock === 'certain') throw new UnsupportedError(clockReason);
    await isolation.checkRequest(forRill, text, needed);

    const said = await this.#ask({ request: forRill, named: graph.namedBy(forRill), needed, text }, observer);
    if (clock === 'likely' && 'result' in said) throw new UnsupportedError(clockReason);
    let witnessed: Promise<Outcome> | undefined;
    const witness = () => (witnessed ??= this.#witnesses.frozen.ask(request));
    const { rowCap } = readQuerySettings(graph.definition.variables);
    const outcome = await interpret(said, { request, expectation, text, rowCap, witness });
    // The built-in runtime builds a model when it is first read, so a witness must go through every question.
    if (setup.willChange) this.#follow((session) => session.resolve(request));
    if ('error' in outcome) throw outcome.error;

    const hasRollups = needed.some(
      ({ resource }) => resource?.kind === 'metrics_view' && resource.rollups.length > 0,
    );
    if (request.crossCheck && hasRollups) observer?.({ type: 'unchecked', what: 'cross_check' });
    if (expectation?.table !== undefined) observer?.({ type: 'unchecked', what: 'table' });
    return outcome.answer;
  }

  async apply(change: Parameters<ProjectSession['apply']>[0]): Promise<void> {
    this.#deployment.change(change);
    this.#hasChanged = this.#deployment.rill !== undefined;
    this.#witnesses.frozen.follow((session) => session.apply(change));
    this.#witnesses.running.follow((session) => session.apply({ ...change, now: undefined }));
  }

  async refresh(options: Parameters<ProjectSession['refresh']>[0]): Promise<void> {
    if (options.earlierRows)
      throw new UnsupportedError('it has `earlier_rows`, which Rill has no way to load');
    this.#follow((session) => session.refresh({ ...options, observer: undefined }));
    return this.#deployment.refresh(options.models, options.full ?? false);
  }

  version(): string | undefined {
    const version = this.#deployment.rill?.version;
    return version && `Rill ${version}`;
  }

  describeWait(): string | undefined {
    return this.#deployment.rill?.describeWait();
  }

  async close(): Promise<readonly string[]> {
    const { frozen, running } = this.#witnesses;
    const [kept] = await Promise.all([this.#deployment.close(), frozen.close(), running.close()]);
    return kept;
  }

  #follow(action: (session: ProjectSession) => Promise<unknown>): void {
    for (const witness of Object.values(this.#witnesses)) witness.follow(action);
  }

  /** Has Rill build an alert, which comes last among the parts that it needs, and gives the query of its check. */
  async #alertRequest(request: Request, needed: readonly ProjectPart[]): Promise<Request> {
    const deployment = this.#deployment;
    await this.#provide(request, needed);
    deployment.throwIfWithheld(needed);
    deployment.throwIfFailed(needed);
    const resource = deployment.resources.find(
      ({ alert, meta }) => alert && meta.name.name === needed.at(-1)?.name,
    );
    return requestOfAlert(request, resource, this.#witnesses.frozen, needed.at(-1)?.text ?? '');
  }

  #provide(request: Request, needed: readonly ProjectPart[]): ReturnType<Deployment['provide']> {
    const { willChange, requests = [] } = this.#setup;
    const upcoming = willChange ? [] : requests.filter((each) => !reasonToSkip(each, ''));
    return this.#deployment.provide([...upcoming, request], needed);
  }

  /** Throws for a project that does not build, since that is no answer to the question. */
  async #ask(
    { request, named, needed, text }: PlannedRequest,
    observer: Request['observer'],
  ): Promise<RillOutcome> {
    const deployment = this.#deployment;
    const rill = await this.#provide(request, needed);
    const { route } = resolverOnRill(request.resolver);
    if (route === 'access') {
      const unbuilt = needed.find(({ id, kind }) => kind !== 'connector' && deployment.copy.withheld.has(id));
      if (unbuilt)
        throw new UnsupportedError(
          `Rill must build each view to say who may open it, and cannot be given "${unbuilt.name}"`,
        );
      // A view that Rill could not build has no fields and no filter, and would pass for one that hides nothing.
      deployment.throwIfFailed(needed.filter(({ kind }) => kind === 'metrics_view'));
      const { graph } = await deployment.state();
      return { result: await askAccess(rill, request, deployment.resources, graph.definition) };
    }
    if (route === 'resources') {
      deployment.throwIfWithheld(needed.filter(({ kind, resource }) => kind !== 'connector' || !resource));
      return { result: resourceStatus({ ...request, observer }, needed, deployment) };
    }

    // Rill would try a driver's default address if a request named a connector that it was not given.
    deployment.throwIfWithheld(named.filter(({ kind }) => kind === 'connector'));
    if (
      route === 'api' &&
      this.#hasChanged &&
      !request.claims?.skipChecks &&
      /skip_nested_security/.test(text)
    )
      throw new UnsupportedError(
        'it calls an API with skip_nested_security after a change, and Rill would answer from its cache',
      );
    const said = await (route === 'api'
      ? askApi(rill, request, this.#hasChanged)
      : askResolver(rill, request));
    if ('result' in said) {
      // A live database may have a table of the same name as a fixture that it could not be given.
      deployment.throwIfWithheld(needed.filter(({ fixture }) => fixture));
      // Rill answers from a model whose data tests or partitions have failed, and a test must not pass on that.
      const suspects = needed.filter((part) => part.kind === 'model' && !deployment.hasGoodTable(part));
      deployment.throwIfFailed(text.includes('resource_status') ? [] : suspects);
      return said;
    }
    deployment.throwIfWithheld(needed);
    deployment.throwIfFailed(needed);
    const place = named.find(({ kind }) => kind === 'api')?.resource?.place;
    const { redact, folder } = deployment.copy;
    return {
      error: said.error.with({ message: redact(said.error.message), place: place && folder.locate(place) }),
    };
  }
}
