import { SluiceError, type Observer, type RuntimeEvent } from '../../src/base/index.ts';
import { checkChosenColumns, compare, withChosenColumns, type Outcome } from '../compare/index.ts';
import type { Step, TestCase } from '../suite/suite.ts';
import { UnsupportedError, type ProjectSession } from '../targets/target.ts';
import { ask } from './ask.ts';
import { withBuildCauses } from './build-failures.ts';
import { refusingAsRill } from './differences.ts';
import { failureOf, type CaseResult, type StepResult } from './results.ts';
import { checkRouting } from './routing-checks.ts';

/** What the steps of one test share. */
export interface StepContext {
  readonly testCase: TestCase;
  readonly session: Promise<ProjectSession>;
  /** Its reason is the error that the unfinished step fails with. */
  readonly signal: AbortSignal;
  /** Go on past a step whose result is wrong. */
  readonly allSteps: boolean;
}

/** Runs a test's steps in order. It ends when the signal says so, whether or not the engine does. */
export async function runSteps(context: StepContext): Promise<Pick<CaseResult, 'steps' | 'skipped'>> {
  const { testCase, signal } = context;
  let opened: ProjectSession | undefined;
  context.session.then(
    (session) => (opened = session),
    () => {},
  );
  const stopped = new Promise<{ error: Error }>((resolve) => {
    signal.addEventListener('abort', () => {
      const reason = signal.reason as SluiceError;
      const wait = opened?.describeWait?.();
      resolve({ error: wait ? reason.with({ message: `${reason.message}\n${wait}` }) : reason });
    });
  });
  const steps: StepResult[] = [];
  let events: RuntimeEvent[] = [];

  for (const step of testCase.steps) {
    const outcome = await Promise.race([stopped, runStep(step, context, events)]);
    if (outcome === undefined) {
      // The next question relies on what this step built, so the warnings of that build count for it.
      events = events.filter(({ type }) => type === 'warning');
      continue;
    }
    if ('error' in outcome && outcome.error instanceof UnsupportedError)
      return { steps: [], skipped: outcome.error.message };
    const result = judgeStep(step, outcome, events);
    steps.push(result);
    events = [];
    const failure = failureOf(result);
    if (failure && (!context.allSteps || failure.reason === 'not_asked')) break;
  }
  return { steps, skipped: undefined };
}

function judgeStep(step: Step, whole: Outcome, events: readonly RuntimeEvent[]): StepResult {
  const { expectation } = step;
  const outcome = withChosenColumns(expectation, whole);
  const checkFailure =
    checkChosenColumns(expectation, whole) ??
    ('answer' in whole ? checkRouting(expectation, events) : undefined);
  const verdict = withBuildCauses(compare(expectation, outcome), outcome, events);
  return { step, outcome, verdict, checkFailure, events };
}

/** Gives undefined for a step that only prepares. */
async function runStep(
  step: Step,
  context: StepContext,
  events: RuntimeEvent[],
): Promise<Outcome | undefined> {
  const { testCase, signal } = context;
  let session: ProjectSession;
  try {
    session = await context.session;
    if (step.change) await session.apply(step.change);
    await refresh(session, testCase, step, (event) => events.push(event));
  } catch (error) {
    return { error: asNotAsked(error) };
  }
  if (!step.request) return undefined;
  const crossCheck = step.expectation?.crossCheck ?? testCase.engine !== undefined;
  const outcome = await ask(session, { ...step.request, crossCheck, signal }, events, step.expectation);
  return refusingAsRill(testCase, outcome, events);
}

/** A build that fails ends the test, unless the test goes on to look at it through `resource_status`. */
async function refresh(
  session: ProjectSession,
  { steps }: TestCase,
  step: Step,
  observer: Observer,
): Promise<void> {
  function unlessExamined(error: unknown): void {
    const later = steps.slice(steps.indexOf(step));
    const examined = later.some(({ request }) => request?.resolver === 'resource_status');
    if (!examined || !(error instanceof SluiceError) || error.kind !== 'project') throw error;
  }
  for (const [model, earlierRows] of Object.entries(step.earlierRows ?? {}))
    await session.refresh({ models: [model], earlierRows, observer });
  if (step.fullRefresh)
    await session.refresh({ models: step.fullRefresh, full: true, observer }).catch(unlessExamined);
  if (step.refresh) await session.refresh({ models: step.refresh, observer }).catch(unlessExamined);
}

/** What goes wrong before the question is asked must never pass for its expected error. */
function asNotAsked(error: unknown): Error {
  if (!(error instanceof SluiceError)) return error instanceof Error ? error : new Error(String(error));
  return error.kind === 'unavailable' || error.kind === 'aborted' ? error : error.with({ kind: 'project' });
}
