import { toJson, type Result, type SluiceError, type WarningEvent } from '../../../src/base/index.ts';
import { missingColumnsOf, type ProjectDefinition } from '../../../src/index.ts';
import { escapeRegExp } from '../../text/display.ts';
import type { GeneratedRows } from '../3-rows/generate-rows.ts';
import type { ColumnAnalysis } from '../2-analysis/column-analysis.ts';
import type { TestUser } from '../2-analysis/test-users.ts';
import type { RequestOutcome, ScratchSession } from '../scratch-project.ts';

/** What a generated test asks, and who asks it. */
export interface TestRequest {
  readonly resolver: string;
  readonly properties?: Readonly<Record<string, unknown>> | undefined;
  readonly args?: Readonly<Record<string, unknown>> | undefined;
  /** Undefined is an anonymous caller, and `unchecked` is one to whom no policy applies. */
  readonly caller?: TestUser | 'unchecked' | undefined;
  /** The fields that it selects, if it asks a metrics view. */
  readonly selects?: { readonly view: string; readonly fields: readonly string[] } | undefined;
}

/** A test without its rows, which `--update` writes. */
export interface GeneratedTest extends TestRequest {
  readonly name: string;
  /** The part of the result that is known beforehand. */
  readonly result?: Readonly<Record<string, unknown>> | undefined;
  /** The rows that it gave when it was asked. */
  readonly answer?: Result | undefined;
  /** The model that the test refreshes twice before it asks. */
  readonly refresh?: string | undefined;
  /** Why the test proves less than it should. It is printed as a comment. */
  readonly caveat?: string | undefined;
  /** What else a reader should know about its answer. Each is printed as a comment. */
  readonly remarks?: readonly string[] | undefined;
  /** Why the request failed. The test is then red, unless it is skipped. */
  readonly error?: SluiceError | undefined;
  /** True if the error is no fault of the project. */
  readonly isSkipped?: boolean | undefined;
  /** The error of each resource that failed, for the test that builds them all. */
  readonly failures?: readonly SluiceError[] | undefined;
  /** The warnings that came with its answer or its error. */
  readonly warnings?: readonly WarningEvent[] | undefined;
  /** The files that the test removes before it asks. */
  readonly without?: readonly string[] | undefined;
}

/** Tests that are printed under one heading. */
export interface TestSection {
  readonly title: string;
  readonly tests: readonly GeneratedTest[];
}

/** What the test generators work from. They ask each request before they write its test. */
export interface GeneratorContext extends ScratchSession {
  readonly project: ProjectDefinition;
  readonly analysis: ColumnAnalysis;
  readonly generated: GeneratedRows;
  readonly users: readonly TestUser[];
  /** A user with no rights, who gets a test only where the outcome differs from every other user's. */
  readonly stranger: TestUser;
  /** The paths of the stray files. */
  readonly strays: readonly string[];
}

export function askAsCaller(
  { resolver, properties = {}, args, caller }: TestRequest,
  context: GeneratorContext,
): Promise<RequestOutcome> {
  const claims = caller === 'unchecked' ? { skipChecks: true } : caller && { attributes: caller.attributes };
  return context.ask({ resolver, properties, args, claims });
}

export function testFrom(name: string, request: TestRequest, outcome: RequestOutcome): GeneratedTest {
  const { result, error } = outcome;
  const test = { name, ...request, warnings: warningsOf(outcome) };
  const remedy = request.args ? 'Correct its args, which are guessed, or add' : 'Add';
  const noRows = `It finds no rows. ${remedy} a row that it should find to the fixtures.`;
  if (result) return { ...test, answer: result, caveat: hasValues(result) ? undefined : noRows };
  if (error.kind !== 'denied') {
    const isSkipped = !isFaultOfProject(error, request);
    const isGuess = isSkipped && error.kind !== 'unavailable';
    return {
      ...test,
      error,
      isSkipped,
      caveat: isGuess ? 'Correct its args, which are guessed, and remove "skip".' : undefined,
    };
  }
  if (error.code === 'access_denied') return { ...test, result: { error: 'action not allowed' } };
  const caveat = `The policy fails for this user, which denies them: ${error.message.split('\n')[0]}`;
  return { ...test, result: { error: 'security policy' }, caveat };
}

export function warningsOf({ events }: RequestOutcome): WarningEvent[] {
  return events.filter((event) => event.type === 'warning');
}

/** A request may also fail for an engine that Sluice lacks, or for an argument that was guessed. */
function isFaultOfProject(error: SluiceError, { args }: TestRequest): boolean {
  const { kind, code, message } = error;
  if (kind === 'unavailable') return false;
  if (args === undefined || kind === 'project') return true;
  if (code !== 'missing_data' && code !== 'unknown_field' && missingColumnsOf(error).length === 0)
    return false;
  // The name that is not there may be an argument, or have one as a part. What an error adds after it does not count.
  const [complaint = ''] = message.split(/in scope|did you mean|[;\n]/i);
  const guesses = Object.values(args)
    .flat()
    .map((value) => escapeRegExp(String(value)));
  return !new RegExp(`(?<![a-z\\d])(${guesses.join('|')})(?![a-z\\d])`, 'i').test(complaint);
}

/** Whether any data was found. An aggregate over no rows still gives one row, of NULLs and zeros. */
export function hasValues(result: Result | undefined): boolean {
  const [first, second] = result?.rows ?? [];
  return second !== undefined || (first?.some((value) => value !== null && value !== 0) ?? false);
}

export function sameRows(a: Result | undefined, b: Result | undefined): boolean {
  const sorted = (result: Result | undefined) => result?.rows.map(toJson).sort().join('\n');
  return sorted(a) === sorted(b);
}
