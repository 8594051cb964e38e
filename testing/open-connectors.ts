import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { Sandbox } from '../src/connectors/sandbox.ts';
import { systemClock, type Clock } from '../src/time/clock.ts';
import { Connectors } from '../src/drivers/connectors.ts';

export function frozenAt(instant: string): Clock {
  return { now: () => Date.parse(instant), frozen: true, sleep: async () => {} };
}

export function writeFiles(folder: string, files: Record<string, string>): void {
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
}

/** The connectors of a sandboxed project that has only data files. */
export function openConnectors(
  sandbox: Partial<Sandbox> = {},
  files: Record<string, string> = {},
  variables = {},
) {
  const folder = mkdtempSync(join(tmpdir(), 'sluice-connectors-'));
  writeFiles(folder, files);
  const connectors = new Connectors({
    folder,
    definition: {
      olapConnector: 'duckdb',
      variables,
      mockUsers: [],
      resources: [],
      broken: [],
      warnings: [],
    },
    environment: 'test',
    clock: systemClock,
    sandbox: { server: async () => ({ kind: 'embedded' }), ...sandbox },
  });
  const close = () => connectors.close().finally(() => rmSync(folder, { recursive: true }));
  return { connectors, folder, close };
}
