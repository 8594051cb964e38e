// The `access` resolver judges an API only by its own policy, and suites have recorded those rows. So only
// `sluice access` shows that a view denies the API's caller.
import { allOf, callText, type ProjectDefinition } from '../../src/index.ts';
import type { AccessCell } from './grid.ts';

/** Marks each API whose query can ask only views that deny the caller. */
export function withViewDenials(cells: readonly AccessCell[], project: ProjectDefinition): AccessCell[] {
  const isDenied = (view: string) =>
    cells.some(
      ({ type, name, allowed }) =>
        type === 'MetricsView' && !allowed && name.toLowerCase() === view.toLowerCase(),
    );
  const denied = allOf(project, 'api').filter(({ call, skipNestedSecurity }) => {
    const sql = call.resolver === 'metrics_sql' ? (callText(call, 'sql')?.text ?? '') : '';
    const views = Array.from(sql.matchAll(/\bFROM\s+["`]?([^\s"`;)]+)/gi), ([, view = '']) => view);
    const named = call.resolver === 'metrics' ? callText(call, 'metrics_view')?.text : undefined;
    if (named) views.push(named);
    return !skipNestedSecurity && views.length > 0 && views.every(isDenied);
  });
  return cells.map((cell) =>
    cell.type === 'API' && denied.some(({ name }) => name === cell.name)
      ? { ...cell, isDeniedByView: true }
      : cell,
  );
}
