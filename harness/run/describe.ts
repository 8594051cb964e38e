import { formatPlace, type Place, type RuntimeEvent, type StatementEvent } from '../../src/base/index.ts';
import { formatVerdict, type Failure } from '../compare/index.ts';
import { indent, showPath, showPlace } from '../text/display.ts';
import { withoutControls } from '../text/printable.ts';
import { failureOf, type CaseResult, type StepResult } from './results.ts';
import { describeRouting } from './routing-checks.ts';

export interface Style {
  readonly color: boolean;
  readonly width?: number | undefined;
}

const linesShown = 40;

/** Why a test failed, less its title and place; undefined if it did not. */
export function describeFailure(result: CaseResult, style: Style): string | undefined {
  const blocks = result.steps.flatMap((step) => {
    const failure = failureOf(step);
    return failure ? [...stepHeading(result, step), ...failureBlocks(result, step, failure, style)] : [];
  });
  return blocks.length === 0 ? undefined : blocks.join('\n\n');
}

/** A failure as plain text that can be read alone, with its place, its title and the command that reruns it. */
export function failureText(result: CaseResult, rerun: string): string {
  const { place, title } = result.testCase;
  return `${showPlace(place)}: ${title}\n\n${describeFailure(result, { color: false })}\n\nRerun: ${rerun}`;
}

/** How the runtime came to each answer, for `--explain`. */
export function describeEvents(result: CaseResult): string {
  return result.steps
    .flatMap((step) => [...stepHeading(result, step), ...step.events.flatMap(eventLines)])
    .join('\n');
}

export function stepHeading({ testCase }: CaseResult, { step }: StepResult): string[] {
  if (!testCase.stepped) return [];
  return [
    `Step ${testCase.steps.indexOf(step) + 1} of ${testCase.steps.length}, at ${showPlace(step.place)}`,
  ];
}

function failureBlocks(result: CaseResult, step: StepResult, failure: Failure, style: Style): string[] {
  const { place } = step.step;
  const { path } = place;
  const label = (text: string) => (style.color ? `\u001b[2m${text}\u001b[22m` : text);
  const notes = failure.notes.map((note) => note.replaceAll(path, showPath(path)));
  const blocks = [formatVerdict({ ...failure, notes }, style)];
  if (failure.place && !samePlace(failure.place, place) && !samePlace(failure.place, result.testCase.place)) {
    blocks.push(`${label('See')} ${showPlace(failure.place)}`);
  }
  if (failure.reason === 'difference' || failure.reason === 'not_built') return blocks;
  if (step.disagreement) blocks.push(formatVerdict(step.disagreement, style));
  const { shown, earlier } = decisiveStatements(step);
  for (const [index, { connector, sql }] of shown.entries()) {
    const more = index === 0 && earlier > 0 ? ` (--explain shows the ${earlier} before it)` : '';
    blocks.push(`${label(`SQL on ${connector}${more}`)}\n${indent(withoutControls(shortened(sql.trim())))}`);
  }
  return blocks;
}

/** A long build runs hundreds of statements. These gave the answer, failed, or disagreed in a cross-check. */
export function decisiveStatements(step: StepResult): { shown: StatementEvent[]; earlier: number } {
  const all = step.events.filter((event) => event.type === 'statement');
  const checkIsAtFault = 'error' in step.outcome || step.checkFailure?.reason === 'cross_check';
  const relevant = checkIsAtFault ? all : all.slice(0, all.findLastIndex(({ checks }) => !checks) + 1);
  const shown = relevant.slice(step.checkFailure?.reason === 'cross_check' ? -2 : -1);
  return { shown, earlier: relevant.length - shown.length };
}

function samePlace(a: Place, b: Place): boolean {
  return formatPlace(a) === formatPlace(b);
}

function shortened(sql: string): string {
  const lines = sql.split('\n');
  if (lines.length <= linesShown) return sql;
  return [
    ...lines.slice(0, linesShown),
    `… ${lines.length - linesShown} more lines; --explain shows them all`,
  ].join('\n');
}

export function eventLines(event: RuntimeEvent): string[] {
  switch (event.type) {
    case 'statement':
      return [
        `SQL on ${event.connector}${event.checks ? ', for the cross-check' : ''}:`,
        indent(event.sql.trim()),
      ];
    case 'time_range':
      return [
        `${event.role.replaceAll('_', ' ')} on ${event.dimension}: ` +
          `[${event.start ?? 'no start'}, ${event.end ?? 'no end'}) in ${event.timeZone}`,
      ];
    case 'policy':
      return [
        `policy of ${event.resource}: ${event.outcome}`,
        ...event.rowFilters.map((filter) => indent(`row filter: ${filter.trim()}`)),
        ...(event.hiddenFields.length > 0 ? [indent(`hidden: ${event.hiddenFields.join(', ')}`)] : []),
      ];
    case 'alert':
      return [
        `alert checked at ${event.executionTime}, for ${JSON.stringify(event.attributes, (_, value: unknown) => (typeof value === 'bigint' ? Number(value) : value))}`,
      ];
    case 'routing':
      return [`table for ${event.view}:`, ...describeRouting(event).map((line) => indent(line))];
    case 'cross_check':
      return [`cross-check: ${event.rollup.table} against ${event.base.table}`];
    default:
      return [];
  }
}
