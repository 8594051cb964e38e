import { messageOf } from '../../src/base/errors.ts';
import { groupBy } from '../../src/base/values/group-by.ts';
import type { Warning } from '../suite/suite.ts';
import { showPath, showPlace } from '../text/display.ts';
import { withoutControls } from '../text/printable.ts';
import type { RunSummary } from './suite-run.ts';

/** What a report tells of a suite, beside its tests' results. It is plain data, since it may come from a worker. */
export interface SuiteNotes {
  /** The files and folders that it reads. */
  inputs?: readonly string[];
  /** What failed the suite as a whole, such as invalid YAML. */
  problems?: readonly Warning[];
  warnings?: readonly Warning[];
  update?: { readonly written: number; readonly refused: number };
  kept?: readonly string[];
  versions?: readonly string[];
}

export function notesOf(path: string, { warnings, kept, versions, update }: RunSummary): SuiteNotes {
  const notes = { warnings, kept, versions };
  if (!update) return notes;
  if ('error' in update) {
    const message = `not updated: ${messageOf(update.error).replaceAll(path, showPath(path))}`;
    return { ...notes, problems: [{ message, place: { path, line: 1 } }] };
  }
  const counts = { written: update.written.length, refused: update.refused.length };
  const partial = update.written.find(({ unchecked }) => unchecked.length > 0);
  if (!partial) return { ...notes, update: counts };
  const message = `${partial.unchecked.join(' and ')} did not run, so the new results are unchecked there`;
  return { ...notes, update: counts, warnings: [...warnings, { message, place: partial.place }] };
}

export function problemsText(problems: readonly Warning[]): string {
  return withoutControls(problems.map(({ message, place }) => `${showPlace(place)}: ${message}`).join('\n'));
}

const placesShown = 3;

/** Many lines may rely on one difference from Rill, so each message is given once, with its first places. */
function warningLines(warnings: readonly Warning[]): string[] {
  return [...groupBy(warnings, ({ message }) => message)].map(([message, same]) => {
    const [first, ...others] = new Set(same.map(({ place }) => showPlace(place)));
    const more = others.length > placesShown ? ` and ${others.length - placesShown} more` : '';
    const also = others.length > 0 ? `\n  also at ${others.slice(0, placesShown).join(', ')}${more}` : '';
    return withoutControls(`warning: ${first}: ${message}${also}`);
  });
}

/** The programs that answered, other than Sluice itself. */
export function versionsIn(notes: readonly SuiteNotes[]): string[] {
  return [...new Set(notes.flatMap(({ versions = [] }) => versions))];
}

/** What ends a run's report: each warning once, what was kept, and what an update did. */
export function closingLines(notes: readonly SuiteNotes[], updating: boolean): string[] {
  const warnings = notes.flatMap((each) => each.warnings ?? []);
  const total = (count: 'written' | 'refused') =>
    notes.reduce((sum, { update }) => sum + (update?.[count] ?? 0), 0);
  const written = `${total('written')} ${total('written') === 1 ? 'result' : 'results'} written`;
  return [
    ...warningLines(warnings),
    ...notes.flatMap(({ kept = [] }) => kept.map((what) => `kept: ${what}`)),
    ...versionsIn(notes).map((version) => `target: ${version}`),
    ...(updating && notes.length > 0 ? [`update: ${written}, ${total('refused')} refused`] : []),
  ];
}
