import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Jiti } from 'jiti';
import { SluiceError } from '../../base/errors.ts';
import { loadSource } from '../files/load.ts';
import type { ContextFile } from './dbview.ts';
import { tryReading, pendingResource, type PendingResource } from '../files/pending-resource.ts';
import { contextFiles } from './paths.ts';

/** Finds the context file and checks its syntax. It is not run. */
export async function readContextFile(
  folder: string,
): Promise<{ context?: ContextFile | undefined; parts: PendingResource[] }> {
  const path = contextFiles.find((each) => existsSync(join(folder, each)));
  if (path === undefined) return { parts: [] };
  if (path.endsWith('.py')) return { context: { path, source: undefined }, parts: [] };
  const part = pendingResource(undefined, path);
  const context = await tryReading(part, async () => {
    const source = await loadSource(folder, path);
    const filename = resolve(folder, path);
    const ts = path.endsWith('.ts');
    const code = (await loaderFor(filename)).transform({ source: source.text, filename, ts, async: true });
    // jiti gives a syntax error as code that reports it.
    const [, failure] = /^exports\.__JITI_ERROR__ = (.*)$/s.exec(code) ?? [];
    if (failure === undefined) return { path, source };
    const { line, message } = JSON.parse(failure) as { line?: number; message: string };
    throw new SluiceError('project', message.trim(), { place: { path, line: line || 1 } });
  });
  return { context, parts: [part] };
}

/** Makes a loader for TypeScript, ES modules and CommonJS, with no cache in memory or on disk. */
export async function loaderFor(filename: string): Promise<Jiti> {
  return (await import('jiti')).createJiti(filename, { fsCache: false, moduleCache: false });
}
