import colors from 'tinyrainbow';
import { visible } from '../text/wording.ts';
import { indent, showPlace } from '../text/display.ts';
import { groupBy, padColumns } from '../../src/base/index.ts';
import { scoreRow } from '../text/score.ts';
import { kindLabels, notTestedSummary, type CoverageReport, type FileCoverage } from './report.ts';

const mostGapsListed = 40;

/** What no test reached, policies first, and then the totals. */
export function formatCoverage(report: CoverageReport, verbose: boolean): string {
  const { files, kinds, total, notTested } = report;
  if (notTested.length === 0 && kinds.every((kind) => kind.total === 0))
    return 'There is no coverage, as the project has nothing to test.';
  const gaps = files.flatMap(gapsOf).sort((a, b) => Number(b.policy) - Number(a.policy));
  const shown = gaps.filter(({ policy }, index) => verbose || policy || index < mostGapsListed);
  const rest = gaps.length - shown.length;
  const missed = [
    ...padColumns(shown.map(({ cells }) => cells)),
    ...(rest > 0 ? [colors.dim(`… and ${rest} more, which --verbose lists`)] : []),
  ];
  const rowOf = (each: CoverageReport['kinds'][number]) =>
    scoreRow(kindLabels[each.kind], each.reached, each.total, each.percent);
  const scores = padColumns(
    [
      ...kinds.filter(({ inTotal }) => inTotal).map(rowOf),
      scoreRow('all', total.reached, total.total, total.percent).map((cell) => colors.bold(cell)),
      ...kinds
        .filter(({ inTotal }) => !inTotal)
        .map((each) => [...rowOf(each), colors.dim('counts only with --count-dashboards')]),
    ],
    [1, 3],
  );
  const section = (title: string, lines: string[]) => `${colors.bold(title)}\n\n${indent(lines.join('\n'))}`;
  const replaced = [
    ...padColumns(notTested.map(({ model, place }) => [showPlace(place), visible(`model ${model}`)])),
    colors.dim(
      'A fixture replaces each of these. To test its SQL, name the fixture after the URL, path or table that it reads.',
    ),
  ];
  const hasReplaced = notTested.length > 0;
  return [
    ...(gaps.length > 0 ? [section('Not reached', missed)] : []),
    ...(hasReplaced ? [section('Not tested', replaced)] : []),
    section('Coverage', [...scores, ...(hasReplaced ? [colors.yellow(notTestedSummary(report))] : [])]),
  ].join('\n\n');
}

/** "Never" before these outcomes would be a double negative, or would read as good news. */
const missedAlone: Readonly<Record<string, string>> = {
  filtered: 'no test has a caller whom it restricts',
  unfiltered: 'no test has a caller who sees every row',
  hidden: 'no test has a caller who is denied its fields',
  shown: 'no test has a caller who may see its fields',
};

function missedWords(outcomes: readonly string[]): string {
  const [first = ''] = outcomes;
  return outcomes.length > 1 ? 'no test checks it' : (missedAlone[first] ?? `never ${first}`);
}

/** The missed outcomes of one rule or condition share a line. */
function gapsOf({ path, items }: FileCoverage): { policy: boolean; cells: string[] }[] {
  const missed = items.filter(({ reachedBy }) => reachedBy.length === 0);
  return [...groupBy(missed, ({ line, subject }) => `${line} ${subject}`).values()].map((group) => {
    const [{ kind, line, subject }] = group;
    const outcomes = group.flatMap(({ outcome }) => outcome ?? []);
    const policy = kind === 'policy' || kind === 'dashboard';
    const paint = policy ? colors.red : colors.yellow;
    const never = outcomes.length > 0 ? `: ${paint(missedWords(outcomes))}` : '';
    return { policy, cells: [showPlace({ path, line }), visible(subject) + never] };
  });
}
