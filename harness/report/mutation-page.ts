import { groupBy } from '../../src/base/index.ts';
import type { MutantResult, MutationReport, MutationScore } from '../mutation/report.ts';
import { showPath, showPlace } from '../text/display.ts';
import { markup, type MarkupContent, type Markup } from './markup.ts';
import { page } from './page.ts';
import { annotatedSource, sourceEntry, tallies } from './source.ts';

export function mutationPage({ mutants, sources, policies, total }: MutationReport): string {
  const survivors = mutants.filter(({ status }) => status === 'survived');
  const counted = mutants.filter(({ status }) => status !== 'unbuildable');
  const figures = [
    { label: 'mistakes in policies caught', figure: fraction(policies) },
    { label: 'of all mistakes caught', figure: fraction(total) },
    { label: 'did not build, and do not count', figure: String(total.unbuildable) },
  ];
  const byPath = groupBy(counted, ({ place }) => place.path);
  const files = Object.entries(sources).map(([path, text]) => fileEntry(path, text, byPath.get(path) ?? []));
  return page({
    title: 'Sluice mutation',
    ok: survivors.length === 0,
    headline: `${total.caught} caught, ${total.survived} survived (${total.percent}%)`,
    badOnly: 'Survivors only',
    body: [
      tallies(figures),
      section('Policies that no test protects', survivors.filter(({ policy }) => policy).map(survivorEntry)),
      section(
        'Other mistakes that no test notices',
        survivors.filter(({ policy }) => !policy).map(survivorEntry),
      ),
      section('The project', files),
    ],
  });
}

function section(heading: string, entries: readonly MarkupContent[]): MarkupContent {
  return entries.length > 0 && markup`<section><h2>${heading}</h2>${entries}</section>`;
}

function survivorEntry({ place, subject, summary, change, reachedBy, remedy }: MutantResult): Markup {
  const lines = (side: string, sign: string, text: string) =>
    text !== '' &&
    text.split('\n').map((line) => markup`<tr class="${side}"><td>${sign}</td><td>${line}</td></tr>`);
  const test = remedy?.test;
  const suggestion =
    test &&
    markup`<h4>${test.proven ? 'This test catches it' : 'A sketch of such a test'}, for ${showPath(test.suite)}</h4><pre>${test.yaml}</pre>`;
  return markup`<details class="entry bad" open><summary class="row">
<span>${subject}: ${prose(summary)} <span class="place">${showPlace(place)}</span></span>
<span class="cell failed">${reachedBy === 0 ? 'not reached' : 'survived'}</span></summary><div class="inside">
<table class="source">${lines('expected', '−', change.before)}${lines('actual', '+', change.after)}</table>
${remedy && markup`<p>${prose(remedy.advice)}</p>`}${suggestion}</div></details>`;
}

function fileEntry(path: string, text: string, mutants: readonly MutantResult[]): MarkupContent {
  const remarks = mutants.map(({ place, summary, status, caughtBy }) => ({
    line: place.line,
    good: status !== 'survived',
    remark: [prose(summary), caughtBy && `: caught by ${caughtBy.title}`],
  }));
  const caught = remarks.filter(({ good }) => good).length;
  const tally = `${caught} of ${mutants.length}`;
  const source = annotatedSource(text, remarks);
  return mutants.length > 0 && sourceEntry(showPath(path), caught === mutants.length, tally, source);
}

/** Summaries and advice hold code in backticks. */
function prose(text: string): MarkupContent {
  return text
    .split(/`([^`]+)`/)
    .map((part, index) => (index % 2 === 0 ? part : markup`<code>${part}</code>`));
}

function fraction({ caught, survived }: MutationScore): string {
  return `${caught} of ${caught + survived}`;
}
