// Holds the built-in target to one of Rill's answers, as the recorded queries of the conformance folder are.
import type { Expectation, Written } from '../../harness/compare/index.ts';
import { runSteps } from '../../harness/run/run-steps.ts';
import type { TestCase } from '../../harness/suite/suite.ts';
import type { ProjectSession, SessionSetup } from '../../harness/targets/target.ts';
import type { Result } from '../../src/base/index.ts';
import { queryFolder } from '../../src/index.ts';
import type { Check } from '../conformance/check.ts';
import { judge } from '../conformance/queries.ts';
import type { Project, Question } from './round.ts';

export type RillAnswer =
  | { readonly columns: readonly string[]; readonly rows: readonly (readonly unknown[])[] }
  | { readonly refused: string }
  | { readonly skipped: string };

export const nowhere = { path: 'differential', line: 1, column: 1 };

export async function setupOf({ engine, files, fixtures = {}, variables }: Project): Promise<SessionSetup> {
  const inline = Object.entries(files).map(
    ([path, content]) => [path, { text: JSON.stringify(content), placeAt: () => nowhere }] as const,
  );
  const rows: Record<string, Result> = {};
  for (const [name, { sql }] of Object.entries(fixtures)) rows[name] = await queryFolder('.', sql);
  const unused = { now: undefined, live: [], projectFolder: undefined, willChange: false };
  return { ...unused, environment: 'test', engine, variables, files: new Map(inline), fixtures: rows };
}

/** Gives a function that puts a question to `session`, which is the built-in target's, and judges the outcome. */
export function judging(setup: SessionSetup, session: ProjectSession) {
  const { engine } = setup;
  return async (name: string, request: Question, answer: RillAnswer): Promise<Check> => {
    if ('skipped' in answer) return { name, problem: undefined, skipped: true };
    const testCase: TestCase = {
      name,
      title: name,
      place: nowhere,
      engine,
      engines: engine ? [engine] : [],
      skip: undefined,
      timeout: undefined,
      allowedDifferences: [],
      onDifference: 'refuse',
      setup,
      steps: [{ keys: [], place: nowhere, request, expectation: expectationOf(answer) }],
      stepped: false,
    };
    const { signal } = new AbortController();
    const result = await runSteps({ testCase, session: Promise.resolve(session), signal, allSteps: false });
    return judge(name, { ...result, testCase, milliseconds: 0 });
  };
}

function expectationOf(answer: Exclude<RillAnswer, { skipped: string }>): Expectation {
  // The rollups differ from their table on purpose, so they are not checked against it.
  const common = { place: nowhere, byRill: true, crossCheck: false };
  if ('refused' in answer) return { ...common, error: answer.refused || 'any refusal' };
  const cellsOf = (row: readonly unknown[]) =>
    new Map(answer.columns.map((name, index) => [name, written(row[index])]));
  return { ...common, rows: answer.rows.map((row) => ({ place: nowhere, cells: cellsOf(row) })) };
}

function written(value: unknown): Written {
  if (value === null) return { kind: 'null' };
  if (Array.isArray(value)) return { kind: 'list', items: value.map(written) };
  if (typeof value === 'string') return { kind: 'scalar', text: value, plain: false };
  return { kind: 'scalar', text: JSON.stringify(value), plain: true };
}
