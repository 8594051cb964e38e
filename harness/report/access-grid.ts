import { gridRows, reachOf, type AccessCell, type CallerAccess } from '../access/grid.ts';
import { markup, type Markup } from './markup.ts';

/** A caller's column. `changed` is set where the test that pins it has failed. */
export type AccessColumn = CallerAccess & { readonly changed: boolean };

const labels = { open: '✓ open', limited: '✓ limited', denied: '✗ denied' };

/** Draws who sees what, with a row for each resource and a column for each caller. */
export function accessSection(title: string, columns: readonly AccessColumn[]): Markup {
  const heads = columns.map(
    ({ caller, changed }) =>
      markup`<th scope="col">${caller}${changed && markup`<div class="failed">✗ not as the test expects</div>`}</th>`,
  );
  const rows = gridRows(columns).map(
    ({ noun, name, cells }) =>
      markup`<tr><th scope="row">${name} <div class="faint">${noun}</div></th>${cells.map(accessCell)}</tr>\n`,
  );
  return markup`<section class="access"><h2>Who sees what <span class="place">${title}</span></h2>
<div class="entry scroll${columns.some(({ changed }) => changed) && ' bad'}"><table><thead><tr><td></td>${heads}</tr></thead>
<tbody>${rows}</tbody></table></div></section>\n`;
}

function accessCell(cell: AccessCell | undefined): Markup {
  if (!cell) return markup`<td></td>`;
  const { rowFilter, hidden } = cell;
  const reach = reachOf(cell);
  return markup`<td class="${reach}"><b>${labels[reach]}</b>
${rowFilter !== undefined && markup`<div>Rows where <code>${rowFilter}</code></div>`}
${hidden.length > 0 && markup`<div>Hides <code>${hidden.join(', ')}</code></div>`}</td>`;
}
