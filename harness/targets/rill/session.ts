import type { Answer } from '../../../src/base/index.ts';
import { resolverNames, type Request } from '../../../src/index.ts';
import type { Expectation, Outcome } from '../../compare/index.ts';
import { scratchFolder } from '../../process/scratch-folder.ts';
import { UnsupportedError, type ProjectSession, type SessionSetup } from '../target.ts';
import { askApi, askResolver, type RillOutcome } from './answers/ask-rill.ts';
import { mentionsClock, readsClock } from './answers/frozen-clock.ts';
import { interpret } from './answers/interpret.ts';
import { resourceStatus } from './answers/resource-status.ts';
import type { ProjectPart } from './copy/project-graph.ts';
import { Deployment, type RillContext } from './deployment.ts';
import { membersOf, resolverOnRill, textOf } from './resolvers.ts';
import { Witness } from './witness.ts';

const clockReason = "its answer reads the clock, and Rill's cannot be frozen";

/** One project on one Rill, which starts when the first test needs it. */
export async function openSession(setup: SessionSetup, context: RillContext): Promise<ProjectSession> {
  const deployment = new Deployment(
    setup,
    await scratchFolder('sluice-rill', context.options.keepIn),
    context,
  );
  const witness = new Witness(context.builtin, setup);
  const unfrozen = new Witness(context.builtin, { ...setup, now: undefined });
  const upcoming = setup.willChange ? [] : (setup.requests ?? []).filter((each) => !reasonToSkip(each));
  let isFrozen = setup.now !== undefined;
  let hasChanged = false;

  async function resolve(request: Request, expectation?: Expectation): Promise<Answer> {
    const reason = reasonToSkip(request);
    if (reason !== undefined) throw new UnsupportedError(reason);
    const { graph, isolation } = await deployment.state();
    const needed = graph.neededBy(request);
    const textAmong = (parts: readonly ProjectPart[]) =>
      [textOf(request), ...parts.map(({ text }) => text)].join('\n');
    const text = textAmong(needed.filter(({ kind }) => kind === 'api'));
    if (request.claims?.skipChecks && /\.user\b/.test(text))
      throw new UnsupportedError(
        "it reads `.user` under `skip_checks`, where Rill's caller is always its own admin",
      );

    const quiet = { ...request, observer: undefined };
    const asked = new Set<Witness>();
    const checkClock = async () => {
      asked.add(witness).add(unfrozen);
      if (await readsClock(quiet, witness, unfrozen)) throw new UnsupportedError(clockReason);
    };
    let witnessed: Promise<Outcome> | undefined;
    const askWitness = () => (witnessed ??= asked.add(witness) && witness.ask(quiet));

    const [said] = await Promise.all([
      isolation.checkRequest(quiet, needed).then(() => ask(request, needed, graph.namedBy(request))),
      isFrozen && mentionsClock(textAmong(needed)) && checkClock(),
    ]);
    const outcome = await interpret(said, { request, expectation, text, witness: askWitness });
    // The built-in runtime builds a model when it is first read, so each witness must see every question.
    for (const each of setup.willChange ? [witness, unfrozen] : [])
      if (!asked.has(each)) each.follow((session) => session.resolve(quiet));
    if ('error' in outcome) throw outcome.error;

    if (
      request.crossCheck &&
      needed.some(({ resource }) => resource?.kind === 'metrics_view' && resource.rollups.length > 0)
    )
      request.observer?.({ type: 'unchecked', what: 'cross_check' });
    if (expectation?.table !== undefined) request.observer?.({ type: 'unchecked', what: 'table' });
    return outcome.answer;
  }

  /** Throws for a project that does not build, since that is no answer to the question. */
  async function ask(
    request: Request,
    needed: readonly ProjectPart[],
    named: readonly ProjectPart[],
  ): Promise<RillOutcome> {
    const rill = await deployment.provide([...upcoming, request], needed);
    const { withheld, redact } = deployment.copy;
    const { route } = resolverOnRill(request.resolver);
    // Rill would connect to a driver's default address if a request named one that it was not given.
    const essential =
      route === 'resources'
        ? needed.filter(({ kind }) => kind !== 'connector')
        : named.filter(({ kind }) => kind === 'connector');
    const obstacle = deployment.withheldAmong(essential);
    if (obstacle) throw obstacle;
    if (route === 'resources') {
      const unopened = needed.filter(({ id, resource }) => withheld.has(id) && resource);
      return {
        result: resourceStatus(request, deployment.resources, { parts: needed, withheld: unopened, redact }),
      };
    }
    const said = await (route === 'api' ? askApi(rill, request, hasChanged) : askResolver(rill, request));
    if (!('error' in said)) return said;
    const cause = deployment.withheldAmong(needed) ?? deployment.failureAmong(needed);
    if (cause) throw cause;
    const place = named.find(({ kind }) => kind === 'api')?.resource?.place;
    return {
      error: said.error.with({
        message: redact(said.error.message),
        place: place && deployment.copy.folder.locate(place),
      }),
    };
  }

  return {
    warnings: [],
    resolve,
    async apply(change) {
      deployment.change(change);
      isFrozen ||= change.now !== undefined;
      hasChanged = deployment.rill !== undefined;
      witness.follow((session) => session.apply(change));
      unfrozen.follow((session) => session.apply({ ...change, now: undefined }));
    },
    refresh(options) {
      for (const each of [witness, unfrozen]) each.follow((session) => session.refresh(options));
      return deployment.refresh(options.models, options.full ?? false);
    },
    version: () => deployment.rill?.version && `Rill ${deployment.rill.version}`,
    describeWait: () => deployment.rill?.describeWait(),
    async close() {
      const [kept] = await Promise.all([deployment.close(), witness.close(), unfrozen.close()]);
      return kept;
    },
  };
}

/** Why Rill cannot be asked this, whatever the project. */
function reasonToSkip(request: Request): string | undefined {
  if (request.claims?.rules?.length)
    return 'its claims have extra rules, which a local Rill takes from no token';
  return membersOf(request)
    .map(({ resolver, properties }) =>
      resolverOnRill(resolver).reads === 'files' && !String(properties['path']).includes('://')
        ? "it lists the project's own files, and Rill's glob lists only a bucket"
        : resolverOnRill(resolver, resolverNames).skip,
    )
    .find(Boolean);
}
