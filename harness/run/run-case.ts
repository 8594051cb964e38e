import { didYouMean, errorCode, SluiceError, type Request, type RuntimeEvent } from '../../src/index.ts';
import { compare, type Outcome } from '../compare/index.ts';
import type { Change, Setup, Step, TestCase } from '../suite/suite.ts';
import type { Instance } from './instances.ts';
import { relocateError, relocateEvent } from '../targets/relocate.ts';
import { failureOf, type CaseResult, type StepResult } from './results.ts';
import { checkRouting } from './routing-checks.ts';
import { clickHouseLeftOut, testClock } from '../targets/builtin/sandbox.ts';

export interface CaseContext {
  readonly instance: Promise<Instance>;
  /** Its reason is the error that the unfinished step fails with. */
  readonly signal: AbortSignal;
  readonly allSteps: boolean;
}

/** Runs a test's steps in order. It ends when the signal says so, whether or not the engine does. */
export async function runCase(
  testCase: TestCase,
  context: CaseContext,
): Promise<Pick<CaseResult, 'steps' | 'skipped'>> {
  const { signal } = context;
  const stopped = new Promise<{ error: Error }>((resolve) => {
    signal.addEventListener('abort', () => resolve({ error: signal.reason as Error }));
  });
  const state = { fixtures: testCase.setup.fixtures, now: testCase.setup.now };
  const steps: StepResult[] = [];

  for (const step of testCase.steps) {
    const events: RuntimeEvent[] = [];
    const outcome = await Promise.race([stopped, perform({ testCase, step, state, events }, context)]);
    if (outcome === undefined) continue;
    if ('skipped' in outcome) return { steps: [], skipped: outcome.skipped };
    const verdict = compare(step.expectation, outcome);
    const objection = 'answer' in outcome ? checkRouting(step.expectation, events) : undefined;
    const result = { step, outcome, verdict, objection, events };
    steps.push(result);
    const failure = failureOf(result);
    if (failure && (!context.allSteps || failure.reason === 'not_asked')) break;
  }
  return { steps, skipped: undefined };
}

interface Performance {
  readonly testCase: TestCase;
  readonly step: Step;
  /** What the steps so far have made of the setup. */
  readonly state: { -readonly [Key in 'fixtures' | 'now']: Setup[Key] };
  readonly events: RuntimeEvent[];
}

/** Undefined for a step that only prepares. */
async function perform(
  { testCase, step, state, events }: Performance,
  context: CaseContext,
): Promise<Outcome | { skipped: string } | undefined> {
  let instance: Instance | undefined;
  try {
    instance = await context.instance;
    const { runtime, folder } = instance;
    if (step.change) await applyChange(instance, step.change, state).catch(unprepared);
    await refresh(instance, testCase, step).catch(unprepared);
    if (!step.request) return undefined;

    const request: Request = {
      ...step.request,
      crossCheck: step.expectation?.crossCheck ?? testCase.engine !== undefined,
      signal: context.signal,
      observer: (event) => events.push(relocateEvent(event, folder)),
    };
    const skipped = testCase.engine === undefined ? runtime.driverNeeded(request) : undefined;
    return skipped === undefined ? { answer: await runtime.resolve(request) } : { skipped };
  } catch (caught) {
    const error = instance ? relocateError(caught, instance.folder) : asNotAsked(caught);
    return errorCode(error) === 'engine_left_out' ? { skipped: clickHouseLeftOut } : { error };
  }
}

async function applyChange(
  { runtime, folder }: Instance,
  change: Change,
  state: Performance['state'],
): Promise<void> {
  for (const [name, rows] of Object.entries(change.fixtures)) {
    if (rows || Object.hasOwn(state.fixtures, name)) continue;
    const hint = didYouMean(name, Object.keys(state.fixtures));
    throw new SluiceError('project', `there is no fixture "${name}" to remove${hint}`);
  }
  const fixtures = Object.entries({ ...state.fixtures, ...change.fixtures });
  state.fixtures = Object.fromEntries(fixtures.flatMap(([name, rows]) => (rows ? [[name, rows]] : [])));
  state.now = change.now ?? state.now;
  await folder.write(change.files);
  await runtime.reload({ fixtures: state.fixtures, clock: testClock(state.now) });
}

/** A build that fails ends the test, unless the test goes on to look at it through `resource_status`. */
async function refresh({ runtime }: Instance, { steps }: TestCase, step: Step): Promise<void> {
  for (const [models, full] of [
    [step.fullRefresh, true],
    [step.refresh, false],
  ] as const) {
    if (!models) continue;
    try {
      await runtime.refresh({ models, full });
    } catch (error) {
      const examined = steps
        .slice(steps.indexOf(step))
        .some(({ request }) => request?.resolver === 'resource_status');
      if (!examined || !(error instanceof SluiceError) || error.kind !== 'project') throw error;
    }
  }
}

function unprepared(error: unknown): never {
  throw asNotAsked(error);
}

/** What goes wrong before the question is asked must never pass for its expected error. */
function asNotAsked(error: unknown): Error {
  if (!(error instanceof SluiceError)) return error instanceof Error ? error : new Error(String(error));
  if (error.kind === 'unavailable' || error.kind === 'aborted') return error;
  return error.with({ kind: 'project' });
}
