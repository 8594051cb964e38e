import colors from 'tinyrainbow';
import { padColumns } from '../../src/base/index.ts';
import { indent } from '../text/display.ts';
import { count, visible } from '../text/wording.ts';
import { gridRows, reachOf, type AccessCell, type CallerAccess } from './grid.ts';

/** A row for each resource and a column for each caller, and then what the views keep from each caller. */
export function formatAccess(callers: readonly CallerAccess[]): string {
  const header = ['', '', ...callers.map(({ caller }) => colors.bold(visible(caller)))];
  const rows = gridRows(callers).map(({ noun, name, cells }) => [
    colors.dim(noun),
    visible(name),
    ...cells.map(cellText),
  ]);
  return [padColumns([header, ...rows]).join('\n'), ...callers.flatMap(limitsOf)].join('\n\n');
}

function cellText(cell: AccessCell | undefined): string {
  if (!cell) return '';
  if (reachOf(cell) === 'denied') return colors.red('✗ denied');
  if (cell.isDeniedByView) return colors.red('✗ denied by its view');
  if (reachOf(cell) === 'open') return colors.green('✓ open');
  const limits = [
    cell.rowFilter !== undefined && 'filtered',
    cell.hidden.length > 0 && `${cell.hidden.length} hidden`,
  ];
  return colors.yellow(`✓ ${limits.filter(Boolean).join(', ')}`);
}

/** A dashboard's limits are those of its views, so only the views' are spelt out. */
function limitsOf({ caller, cells }: CallerAccess): string[] {
  const lines = cells
    .filter(({ type }) => type === 'MetricsView')
    .flatMap(({ name, hidden, rowFilter }) => [
      ...(rowFilter === undefined
        ? []
        : [[name, `shows the rows where ${rowFilter.replace(/\s*\n\s*/g, ' ')}`]]),
      ...(hidden.length === 0
        ? []
        : [[name, `hides ${count(hidden.length, 'field')}: ${hidden.join(', ')}`]]),
    ])
    .map((line) => line.map(visible));
  return lines.length === 0
    ? []
    : [`${colors.bold(visible(caller))}\n${indent(padColumns(lines).join('\n'))}`];
}
