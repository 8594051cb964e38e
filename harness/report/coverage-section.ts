import { kindLabels, notTestedSummary } from '../coverage/report.ts';
import type { CoverageReport, CoverageItem, CoverageTally } from '../coverage/report.ts';
import { showPath } from '../text/display.ts';
import { markup, type Markup } from './markup.ts';
import { annotatedSource, sourceEntry, tallies, type LineRemark } from './source.ts';

const testsNamed = 10;

export function coverageSection(report: CoverageReport): Markup {
  const { files, tests, kinds, total, notTested } = report;
  function remarkOn({ line, subject, outcome, reachedBy }: CoverageItem): LineRemark {
    const titles = reachedBy.slice(0, testsNamed).map((index) => tests[index]?.title);
    const reach =
      reachedBy.length === 0 ? 'no test' : `${reachedBy.length} ${reachedBy.length === 1 ? 'test' : 'tests'}`;
    const remark = markup`<span title="${titles.join('\n')}">${subject}${outcome && `, ${outcome}`}: ${reach}</span>`;
    return { line, good: reachedBy.length > 0, remark };
  }

  const entries = files.map(({ path, total: own, source, items }) =>
    sourceEntry(
      showPath(path),
      own.reached === own.total,
      fraction(own),
      annotatedSource(source, items.map(remarkOn)),
    ),
  );
  const figures = kinds.map((each) => ({ label: kindLabels[each.kind], figure: fraction(each) }));
  const untested =
    notTested.length > 0 &&
    markup`<p>${notTestedSummary(report)} (${notTested.map(({ model }) => model).join(', ')}).</p>`;
  return markup`<section id="coverage"><h2>Coverage: ${total.percent}%</h2>${tallies(figures)}${untested}${entries}</section>`;
}

function fraction({ reached, total }: CoverageTally): string {
  return `${reached} of ${total}`;
}
