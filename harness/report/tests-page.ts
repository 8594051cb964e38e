import { groupBy, type Place } from '../../src/base/index.ts';
import type { Failure } from '../compare/index.ts';
import type { CoverageReport } from '../coverage/report.ts';
import type { CaseDetails, StepDetails } from '../run/details.ts';
import { showPath, showPlace } from '../text/display.ts';
import type { Warning } from '../suite/suite.ts';
import { accessSection } from './access-grid.ts';
import { diffTable } from './diff-table.ts';
import { markup, type MarkupContent, type Markup } from './markup.ts';
import { page } from './page.ts';
import { coverageSection } from './coverage-section.ts';

export interface ReportedSuite {
  readonly path: string;
  /** What failed the suite as a whole. */
  readonly problems: readonly Warning[];
  readonly warnings: readonly Warning[];
  readonly tests: readonly ReportedTest[];
}

export interface ReportedTest {
  readonly title: string;
  readonly place: Place;
  readonly status: 'passed' | 'failed' | 'skipped';
  /** The failure as plain text, or the reason for skipping. */
  readonly message: string;
  readonly rerun?: string;
  readonly details?: CaseDetails;
}

export interface ReportedRun {
  readonly suites: readonly ReportedSuite[];
  /** What failed the run outside any suite. */
  readonly faults: readonly string[];
  /** The line with which the run ends in a terminal. */
  readonly counts: string;
  readonly ok: boolean;
  /** The programs that answered, other than Sluice itself. */
  readonly versions?: readonly string[];
  readonly coverage?: CoverageReport | undefined;
}

/** This many failures start unfolded. More would push the grid of results out of sight. */
const failuresOpened = 2;
const marks = { passed: '✓', failed: '✗', skipped: '↓' };

export function testsPage({ suites, faults, counts, ok, coverage, versions = [] }: ReportedRun): string {
  const rank = (suite: ReportedSuite) => (suite.problems.length > 0 || suite.tests.some(hasFailed) ? 0 : 1);
  const shown = suites
    .filter(({ tests, problems }) => tests.length + problems.length > 0)
    .toSorted((a, b) => rank(a) - rank(b) || (a.path < b.path ? -1 : 1));
  const opened = shown.flatMap(({ tests }) => tests.filter(hasFailed)).slice(0, failuresOpened);
  const warnings = new Set(suites.flatMap((suite) => suite.warnings.map(located)));
  return page({
    title: 'Sluice',
    ok,
    headline: [counts, ...versions].join(' · '),
    badOnly: coverage ? 'Failures and gaps only' : 'Failures only',
    body: [
      faults.length > 0 && markup`<section><h2 class="failed">Errors</h2>${faults.map(faultEntry)}</section>`,
      shown.map((suite) => suiteSection(suite, opened)),
      shown.map(accessOfSuite),
      warnings.size > 0 &&
        markup`<section><h2>Warnings</h2>${[...warnings].map((text) => markup`<div class="entry skipped">${text}</div>`)}</section>`,
      coverage && coverageSection(coverage),
    ],
  });
}

/** A row for each test and a column for each engine. */
function suiteSection({ path, problems, tests }: ReportedSuite, opened: readonly ReportedTest[]): Markup {
  const engines = [...new Set(tests.map(engineOf))];
  const rows = groupBy(tests, (test) => `${test.place.line} ${nameOf(test)}`);
  const columns = engines.map((engine) => markup`<span class="cell faint">${engine}</span>`);
  return markup`<section><div class="row head"><h2>${showPath(path)}</h2>${columns}</div>
${problems.map(located).map(faultEntry)}${[...rows.values()].map((runs) => testEntry(runs, engines, opened))}</section>\n`;
}

/** A column for each `access` test. Of its runs on several engines, one that failed is shown first. */
function accessOfSuite({ path, tests }: ReportedSuite): MarkupContent {
  const columns = [...groupBy(tests, nameOf).values()].flatMap((runs) => {
    const answered = runs.filter(({ details }) => details?.access);
    const run = answered.find(hasFailed) ?? answered[0];
    return run?.details?.access ? { ...run.details.access, changed: hasFailed(run) } : [];
  });
  return columns.length > 0 && accessSection(showPath(path), columns);
}

function testEntry(
  runs: readonly [ReportedTest, ...ReportedTest[]],
  engines: readonly string[],
  opened: readonly ReportedTest[],
): MarkupContent {
  const [first] = runs;
  const cells = engines.map((engine) => {
    const status = runs.find((run) => engineOf(run) === engine)?.status;
    return markup`<span class="cell ${status}">${status && `${marks[status]} ${status}`}</span>`;
  });
  const failed = runs.some(hasFailed);
  const isOpen = runs.some((run) => opened.includes(run));
  const ordered = [...runs.filter(hasFailed), ...runs.filter((run) => !hasFailed(run))];
  return markup`<details class="entry${failed && ' bad'}"${isOpen && ' open'}><summary class="row">
<span>${nameOf(first)} <span class="place">line ${first.place.line}</span></span>${cells}</summary>
<div class="inside">${ordered.map(runBlock)}</div></details>\n`;
}

function runBlock(test: ReportedTest): Markup {
  const { status, message, rerun, details } = test;
  const steps = details?.steps ?? [];
  const isExplained = steps.some(({ failure }) => failure);
  return markup`<h3 class="${status}">${marks[status]} ${engineOf(test)}</h3>
${message !== '' && !isExplained && markup`<pre>${message}</pre>`}${steps.map(stepBlock)}
${rerun && markup`<h4>Rerun</h4><pre>${rerun}</pre>`}`;
}

function stepBlock({ heading, failure, disagreement, reasoning, statements }: StepDetails): MarkupContent {
  return [
    heading && markup`<h4>${heading}</h4>`,
    [failure, disagreement].map((each) => each && failureBlock(each)),
    reasoning !== '' && markup`<h4>Time range, policy and table</h4><pre>${reasoning}</pre>`,
    statements.map(({ connector, sql }) => markup`<h4>SQL on ${connector}</h4><pre>${sql}</pre>`),
  ];
}

function failureBlock({ summary, place, notes, diff }: Failure): MarkupContent {
  return [
    markup`<p><b>${summary}</b>${place && markup` <span class="place">${showPlace(place)}</span>`}</p>`,
    notes.length > 0 && markup`<pre>${notes.join('\n')}</pre>`,
    diff && diffTable(diff),
  ];
}

const faultEntry = (text: string) => markup`<div class="entry bad"><pre class="failed">${text}</pre></div>`;
const located = ({ place, message }: Warning) => `${showPlace(place)}: ${message}`;
const hasFailed = ({ status }: ReportedTest) => status === 'failed';
const nameOf = ({ details, title }: ReportedTest) => details?.name ?? title;
/** A suite in Rill's format names no engine. */
const engineOf = ({ details }: ReportedTest) => details?.engine ?? 'result';
