import type { TestModule } from 'vitest/node';
import type { Place } from '../../src/base/index.ts';
import type { SuiteCoverage } from '../coverage/record.ts';
import type { CaseDetails } from '../run/details.ts';
import { showPlace } from '../text/display.ts';

/** What a worker tells the reporters about a suite, beside the results. Plain data. */
export interface SuiteNotes {
  /** The files and folders that it reads. */
  inputs?: readonly string[];
  /** Why it is invalid. */
  problems?: readonly Located[];
  warnings?: readonly Located[];
  update?: { readonly written: number; readonly refused: number };
  kept?: readonly string[];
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
}

export interface Located {
  readonly message: string;
  readonly place: Place;
}

declare module 'vitest' {
  interface TaskMeta {
    sluice?: SuiteNotes & TestNotes;
  }
}

/** What ends a run's report: each warning once, what was kept, and what an update did. */
export function closingLines(modules: readonly TestModule[], updating: boolean): string[] {
  const notes = modules.flatMap((module) => module.meta().sluice ?? []);
  const warnings = notes.flatMap((each) => each.warnings ?? []);
  const total = (count: 'written' | 'refused') =>
    notes.reduce((sum, { update }) => sum + (update?.[count] ?? 0), 0);
  const written = `${total('written')} ${total('written') === 1 ? 'result' : 'results'} written`;
  return [
    ...new Set(warnings.map(({ message, place }) => `warning: ${showPlace(place)}: ${message}`)),
    ...notes.flatMap(({ kept = [] }) => kept.map((what) => `kept: ${what}`)),
    ...(updating && notes.length > 0 ? [`update: ${written}, ${total('refused')} refused`] : []),
  ];
}
