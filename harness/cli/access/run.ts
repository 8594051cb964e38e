import { join, resolve } from 'node:path';
import type { Observer } from '../../../src/base/index.ts';
import { emailOf, signedIn, type RuntimeOptions } from '../../../src/index.ts';
import { formatAccess } from '../../access/format.ts';
import { accessCells, type CallerAccess } from '../../access/grid.ts';
import { withViewDenials } from '../../access/view-denials.ts';
import { showPlace } from '../../text/display.ts';
import { visible } from '../../text/wording.ts';
import { print, setUpTerminal } from '../terminal.ts';
import { withRuntime } from '../with-runtime.ts';

/** Runs `sluice access`. The grid goes to the standard output, and the warnings to the standard error. */
export function showAccess(folder: string, options: RuntimeOptions): Promise<void> {
  setUpTerminal();
  return withRuntime(folder, options, async (runtime, signal) => {
    const warnings = new Set<string>();
    const observer: Observer = (event) => {
      if (event.type !== 'warning') return;
      const { place, message } = event;
      const where = place ? `${showPlace({ ...place, path: join(resolve(folder), place.path) })}: ` : '';
      warnings.add(`${where}warning: ${visible(message)}`);
    };

    const users = runtime.definition.mockUsers.map(signedIn);
    if (users.length === 0)
      warnings.add('warning: rill.yaml has no "mock_users", so the only caller is anonymous');
    const callers: CallerAccess[] = [];
    for (const [index, attributes] of users.length > 0 ? users.entries() : [[0, {}] as const]) {
      const request = { resolver: 'access', properties: {}, claims: { attributes }, observer, signal };
      const caller = emailOf(attributes) || (users.length > 0 ? `user ${index + 1}` : 'anonymous');
      const cells = accessCells(await runtime.resolve(request));
      callers.push({ caller, cells: withViewDenials(cells, runtime.definition) });
    }
    const isEmpty = callers.every(({ cells }) => cells.length === 0);
    print(isEmpty ? 'The project has no metrics view, dashboard or API.' : formatAccess(callers));
    if (warnings.size > 0) print(['', ...warnings].join('\n'), process.stderr);
  });
}
