import { encodeFile } from '../../src/base/index.ts';
import type { Keys, Outcome } from '../compare/index.ts';
import { updateSuite, writeSuite, type Acceptance, type Update } from '../golden/index.ts';
import type { Step, Suite, TestCase } from '../suite/suite.ts';
import { runLabel } from '../suite/target-names.ts';
import type { CaseResult, StepResult } from './results.ts';

/** Rill's format names no engine, but a golden is kept by one. */
const onlyEngine = 'the project';

export interface AppliedUpdate extends Pick<Update, 'written' | 'refused'> {
  /** The result as it stands now: a step that was written passes, and one that was refused says why. */
  amend(result: CaseResult): CaseResult;
}

/** Writes the outcomes into the suite's file. If it throws, the file is as it was. */
export async function applyUpdate(
  suite: Suite,
  results: readonly CaseResult[],
  accept: readonly Acceptance[],
): Promise<AppliedUpdate> {
  const targets = [...new Set([undefined, ...results.map(({ testCase }) => testCase.target)])];
  const runs = results.flatMap(({ testCase, steps }) =>
    steps.map(({ step, outcome, checkFailure }) => ({
      keys: step.keys,
      engine: labelOf(testCase),
      engines:
        testCase.engine &&
        targets.flatMap((target) => testCase.engines.map((engine) => runLabel(engine, target))),
      outcome,
      forbidden: checkFailure?.summary,
      listsBuildError: listsBuildError(step, outcome),
    })),
  );
  const { file, path, format, encoding } = suite;
  const { text, written, refused } = updateSuite({
    text: file.text,
    file,
    path,
    format,
    encoding,
    runs,
    accept,
  });
  if (text !== file.text) await writeSuite(path, suite.bytes, encodeFile(text, encoding));

  const writes = byRun(written);
  const refusals = byRun(refused);
  function amendStep(result: StepResult, engine: string): StepResult {
    const id = runId(result.step.keys, engine);
    if (writes.has(id)) return { ...result, verdict: { ok: true } };
    const refusal = refusals.get(id);
    // These two already fail for their own reason.
    if (!refusal || refusal.reason === 'not_asked' || refusal.reason === 'forbidden') return result;
    const shown = refusal.failure ?? (result.verdict.ok ? undefined : result.verdict);
    if (shown?.reason === 'not_built')
      return { ...result, verdict: { ...shown, summary: `not updated: ${refusal.message}` } };
    const verdict = {
      ok: false,
      reason: shown?.reason ?? 'bad_result',
      summary: `not updated: ${refusal.message}`,
      notes: shown ? [...(shown.reason === 'no_result' ? [] : [shown.summary]), ...shown.notes] : [],
      diff: shown?.diff,
      place: refusal.place,
    } as const;
    return { ...result, verdict, disagreement: undefined };
  }
  return {
    written,
    refused,
    amend: (result) => ({
      ...result,
      steps: result.steps.map((step) => amendStep(step, labelOf(result.testCase))),
    }),
  };
}

function listsBuildError({ request }: Step, outcome: Outcome): boolean {
  if (request?.resolver !== 'resource_status' || 'error' in outcome) return false;
  const { columns, rows } = outcome.answer;
  const errorAt = columns.findIndex(({ name }) => name === 'error');
  // A result's `columns` may leave the error out, but under `where_error` every row is one.
  return rows.some((row) => (errorAt < 0 ? request.properties?.where_error : row[errorAt]));
}

/** To an update, each engine on each target is an engine of its own. */
function labelOf({ engine, target }: TestCase): string {
  return runLabel(engine ?? onlyEngine, target);
}

function byRun<Entry extends { keys: Keys; engines: readonly string[] }>(
  entries: readonly Entry[],
): Map<string, Entry> {
  return new Map(
    entries.flatMap((entry) => entry.engines.map((engine) => [runId(entry.keys, engine), entry])),
  );
}

function runId(keys: Keys, engine: string): string {
  return JSON.stringify([engine, ...keys.map(String)]);
}
