import {
  breaksProduction,
  differences,
  errorCode,
  SluiceError,
  type Observer,
  type RuntimeEvent,
} from '../../../src/base/index.ts';
import { isEngineName, openRuntime, type Clock, type Sandbox } from '../../../src/index.ts';
import type { ProjectFolder } from '../../suite/project-folder.ts';
import { changedFixtures } from '../changed-fixtures.ts';
import { relocateError, relocateEvent, relocatePlace } from '../relocate.ts';
import { readSecrets } from '../secrets.ts';
import { provideServer, unaskedEngines } from '../servers/servers.ts';
import { UnsupportedError, type ProjectSession, type SessionSetup, type TargetOptions } from '../target.ts';

/** Opens the copy of a project in `folder`, in a sandbox. */
export async function openSession(
  setup: SessionSetup,
  folder: ProjectFolder,
  options: TargetOptions,
): Promise<ProjectSession> {
  const { engine, environment, variables, live } = setup;
  let { fixtures, now } = setup;
  let leftOut: string | undefined;

  const sandbox: Sandbox = {
    olap: engine,
    unasked: unaskedEngines(engine, options),
    async server(needed) {
      if (!isEngineName(needed)) throw new Error(`"${needed}" is not an engine`);
      // A suite in Rill's format names no engine, so only now is it known that a test needs this one.
      if (engine === undefined && options.connectors?.includes(needed) === false) {
        leftOut = `it needs ${needed}, which is not among the chosen connectors`;
        throw new SluiceError('unavailable', leftOut, { code: 'engine_left_out' });
      }
      return provideServer(needed, options);
    },
    fixtures,
    live,
    secrets: live.length === 0 ? undefined : await readSecrets(environment, setup.projectFolder, folder.path),
    keep: options.keepIn !== undefined,
    statementTimeout: setup.statementTimeout,
  };

  function rethrow(error: unknown): never {
    if (errorCode(error) === 'engine_left_out') throw new UnsupportedError(leftOut);
    throw relocateError(error, folder);
  }

  const runtime = await openRuntime(folder.path, {
    environment,
    variables,
    clock: testClock(now),
    sandbox,
    rewrite: setup.rewrite,
  }).catch(rethrow);

  /** Marks a report on a project file that fails or leaks on the engine that the project itself names. */
  function judged(event: RuntimeEvent): RuntimeEvent {
    if (event.type !== 'warning' || !event.difference || !event.place) return event;
    const isStandIn = engine !== undefined && engine !== runtime.definition.ownOlapDriver;
    if (isStandIn && differences[event.difference].engine === engine) return event;
    const inProject = folder.locate(event.place) !== undefined;
    return { ...event, breaksProject: inProject && breaksProduction(event.difference) };
  }

  function relaying(observer: Observer | undefined): Observer {
    return (event) => observer?.(relocateEvent(judged(event), folder));
  }

  const apply: ProjectSession['apply'] = async (change) => {
    if (change.fixtures) fixtures = changedFixtures(fixtures, change.fixtures);
    now = change.now ?? now;
    await folder.write(change.files ?? new Map());
    await runtime.reload({ fixtures, clock: testClock(now), rebuild: change.rebuild });
  };

  return {
    warnings: runtime.definition.warnings.map(({ message, place, difference }) => ({
      message,
      difference,
      place: relocatePlace(place, folder),
    })),
    async resolve({ observer, ...request }) {
      const missingDriver = engine === undefined ? runtime.driverNeeded(request) : undefined;
      if (missingDriver !== undefined) throw new UnsupportedError(missingDriver);
      return runtime
        .resolve({
          ...request,
          probesDifferences: true,
          observer: relaying(observer),
        })
        .catch(rethrow);
    },
    apply: (change) => apply(change).catch(rethrow),
    refresh: ({ observer, ...refresh }) =>
      runtime.refresh({ ...refresh, observer: relaying(observer) }).catch(rethrow),
    async close() {
      await runtime.close();
      return options.keepIn === undefined ? [] : [folder.path, ...runtime.kept()];
    },
  };
}

/** The clock is frozen at `now` if there is one. Either way it never sleeps, so that retries take no time. */
export function testClock(now: number | undefined): Clock {
  return { now: () => now ?? Date.now(), frozen: now !== undefined, sleep: () => Promise.resolve() };
}
