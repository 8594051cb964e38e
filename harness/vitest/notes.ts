import type { TestModule } from 'vitest/node';
import { groupBy } from '../../src/base/index.ts';
import type { SuiteCoverage } from '../coverage/record.ts';
import type { CaseDetails } from '../run/details.ts';
import type { Warning } from '../suite/suite.ts';
import { showPlace } from '../text/display.ts';

/** What a worker tells the reporters about a suite, beside the results. Plain data. */
export interface SuiteNotes {
  /** The files and folders that it reads. */
  inputs?: readonly string[];
  /** Why it is invalid. */
  problems?: readonly Warning[];
  warnings?: readonly Warning[];
  update?: { readonly written: number; readonly refused: number };
  kept?: readonly string[];
  versions?: readonly string[];
  coverage?: SuiteCoverage;
}

export interface TestNotes {
  /** The failure for the terminal, less its title and place. */
  failure?: string;
  /** The same for every test that one broken model or engine fails. */
  cause?: string;
  rerun?: string;
  explanation?: string;
  details?: CaseDetails;
  differences?: readonly string[];
}

declare module 'vitest' {
  interface TaskMeta {
    sluice?: SuiteNotes & TestNotes;
  }
}

const placesShown = 3;

/** Many lines may rely on one difference from Rill, so each message is given once, with its first places. */
function warningLines(warnings: readonly Warning[]): string[] {
  return [...groupBy(warnings, ({ message }) => message)].map(([message, same]) => {
    const [first, ...others] = new Set(same.map(({ place }) => showPlace(place)));
    const more = others.length > placesShown ? ` and ${others.length - placesShown} more` : '';
    const also = others.length > 0 ? `\n  also at ${others.slice(0, placesShown).join(', ')}${more}` : '';
    return `warning: ${first}: ${message}${also}`;
  });
}

/** The programs that answered, other than Sluice itself. */
export function versionsIn(modules: readonly TestModule[]): string[] {
  return [...new Set(modules.flatMap((module) => module.meta().sluice?.versions ?? []))];
}

/** What ends a run's report: each warning once, what was kept, and what an update did. */
export function closingLines(modules: readonly TestModule[], updating: boolean): string[] {
  const notes = modules.flatMap((module) => module.meta().sluice ?? []);
  const warnings = notes.flatMap((each) => each.warnings ?? []);
  const total = (count: 'written' | 'refused') =>
    notes.reduce((sum, { update }) => sum + (update?.[count] ?? 0), 0);
  const written = `${total('written')} ${total('written') === 1 ? 'result' : 'results'} written`;
  return [
    ...warningLines(warnings),
    ...notes.flatMap(({ kept = [] }) => kept.map((what) => `kept: ${what}`)),
    ...versionsIn(modules).map((version) => `target: ${version}`),
    ...(updating && notes.length > 0 ? [`update: ${written}, ${total('refused')} refused`] : []),
  ];
}
