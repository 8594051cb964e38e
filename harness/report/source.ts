import { groupBy } from '../../src/base/index.ts';
import { markup, type MarkupContent, type Markup } from './markup.ts';

/** A note beside a line of source. `good` means that the line was reached, or its mutant caught. */
export interface LineRemark {
  readonly line: number;
  readonly good: boolean;
  readonly remark: MarkupContent;
}

/** A longer file is mostly a suite's tests and fixtures, so only the lines around its remarks are shown. */
const shownWhole = 200;
const linesAround = 3;

/** A file with its annotated lines marked, and their remarks beside them. */
export function annotatedSource(text: string, remarks: readonly LineRemark[]): Markup {
  const byLine = groupBy(remarks, ({ line }) => line);
  const lines = text.trimEnd().split(/\r?\n/);
  const isShown = (line: number) =>
    lines.length <= shownWhole || remarks.some((each) => Math.abs(each.line - line) <= linesAround);

  const rows = lines.map((code, index) => {
    const line = index + 1;
    if (!isShown(line)) return isShown(line - 1) && markup`<tr><td>⋮</td><td></td><td></td></tr>`;
    const own = byLine.get(line) ?? [];
    const notes = own.map(
      ({ good, remark }) =>
        markup`<div class="${good ? 'faint' : 'failed'}">${good ? '✓' : '✗'} ${remark}</div>`,
    );
    return markup`<tr class="${shade(own)}"><td>${line}</td><td>${code}</td><td class="remarks">${notes}</td></tr>`;
  });
  return markup`<table class="source">${rows}</table>`;
}

function shade(remarks: readonly LineRemark[]): string {
  if (remarks.length === 0) return '';
  const good = remarks.filter((each) => each.good).length;
  return good === remarks.length ? 'reached' : good === 0 ? 'missed' : 'partly';
}

export function sourceEntry(path: string, ok: boolean, tally: string, source: Markup): Markup {
  return markup`<details class="entry${!ok && ' bad'}"><summary class="row"><span>${path}</span>
<span class="cell ${ok ? 'passed' : 'failed'}">${tally}</span></summary><div class="inside">${source}</div></details>`;
}

export function tallies(figures: readonly { readonly label: string; readonly figure: string }[]): Markup {
  const boxes = figures.map(({ label, figure }) => markup`<div><b>${figure}</b>${label}</div>`);
  return markup`<div class="tallies">${boxes}</div>`;
}
