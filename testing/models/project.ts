import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { stringify } from 'yaml';
import { writeFiles } from '../open-connectors.ts';
import type { RuntimeOptions } from '../../src/runtime/runtime.ts';
import type { Sandbox } from '../../src/connectors/sandbox.ts';
import { openRuntime } from '../../src/runtime/runtime.ts';

import { engineNames, engines as rows } from '../../src/engines/engines.ts';

/** The engines that build models. */
export const engines = engineNames.filter((name) => rows[name].capabilities.buildsModels);

type Files = Record<string, string | object>;

export function write(folder: string, files: Files): void {
  const text = (content: string | object) =>
    typeof content === 'string' ? content : stringify({ type: 'model', ...content });
  writeFiles(
    folder,
    Object.fromEntries(Object.entries(files).map(([path, content]) => [path, text(content)])),
  );
}

/** A folder that lasts for the current test. A mapping is written as a model. */
export function projectFolder(files: Files): string {
  const folder = mkdtempSync(join(tmpdir(), 'sluice-models-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  write(folder, files);
  return folder;
}

export function sandboxOn(olap: string, more: Partial<Sandbox> = {}): Sandbox {
  return { olap, server: async () => ({ kind: 'embedded' }), ...more };
}

/** A runtime that is closed when the current test ends. */
export async function open(folder: string, options: RuntimeOptions = {}) {
  const runtime = await openRuntime(folder, options);
  onTestFinished(() => runtime.close());
  const rows = async (sql: string, connector?: string) =>
    (await runtime.resolve({ resolver: 'sql', properties: { sql, connector } })).rows;
  return { runtime, rows, values: async (sql: string) => (await rows(sql)).flat() };
}
