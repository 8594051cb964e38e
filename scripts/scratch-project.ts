import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { withDir } from 'tmp-promise';
import { testClock } from '../harness/targets/builtin/session.ts';
import type { Result } from '../src/base/index.ts';
import { openRuntime, type Runtime, type RuntimeOptions } from '../src/index.ts';

export interface ScratchProject extends Pick<RuntimeOptions, 'environment' | 'variables'> {
  readonly engine?: string;
  /** Text is written as it is, and anything else as JSON, which is YAML too. */
  readonly files?: Readonly<Record<string, unknown>>;
  readonly fixtures?: Readonly<Record<string, Result>>;
  readonly live?: readonly string[];
  readonly now?: number | undefined;
}

/** Opens these files as a project in a sandbox, for the length of `work`. */
export function withProject<T>(project: ScratchProject, work: (runtime: Runtime) => Promise<T>): Promise<T> {
  const { engine = 'duckdb', files = {}, fixtures, live, now, environment = 'test', variables } = project;
  return withDir(
    async ({ path }) => {
      for (const [name, content] of Object.entries(files)) {
        await writeFile(join(path, name), typeof content === 'string' ? content : JSON.stringify(content));
      }
      const sandbox = {
        olap: engine,
        fixtures,
        live,
        server: () => Promise.resolve({ kind: 'embedded' as const }),
      };
      const runtime = await openRuntime(path, { environment, variables, sandbox, clock: testClock(now) });
      return work(runtime).finally(() => runtime.close());
    },
    { unsafeCleanup: true },
  );
}
