import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defaultInclude, type Plugin } from 'vitest/config';
import type { TestProject, Vitest } from 'vitest/node';
import { createScratch } from '../process/run-folder.ts';
import { environmentChoices, settleChoices } from '../run/choices.ts';
import { closingLines } from '../run/notes.ts';
import { defaultSuites } from '../suite/default-suites.ts';
import { printable } from '../text/printable.ts';
import { inputWatcher } from './watch-inputs.ts';

export interface SluiceOptions {
  /** Globs of suites. Default: the YAML files in `testdata`, and every `*.sluice.yaml`. */
  readonly include?: readonly string[] | undefined;
  /** Run on these engines only. `SLUICE_CONNECTORS` wins. */
  readonly connectors?: readonly string[] | undefined;
  /** `embedded`, `container` or a URL. `SLUICE_CLICKHOUSE` wins. */
  readonly clickhouse?: string | undefined;
  /** `local` or a URL. `SLUICE_DRUID` wins. */
  readonly druid?: string | undefined;
  /** `builtin`, `rill` or both. Default: `builtin`. `SLUICE_TARGET` wins. */
  readonly target?: string | readonly string[] | undefined;
  /** The Rill program: a path, or a name on the PATH. Default: `rill`. `SLUICE_RILL` wins. */
  readonly rill?: string | undefined;
}

// By path, and with this file's own extension, so that it is found in the source and in the build.
const registerPath = fileURLToPath(import.meta.url).replace(
  /plugin\.\w+$/,
  (name) => `register${extname(name)}`,
);

/**
 * Makes each YAML suite a Vitest test file.
 *
 * @example
 * export default defineConfig({ plugins: [sluice()] });
 */
export function sluice(options: SluiceOptions = {}): Plugin {
  let project: TestProject | undefined;
  return {
    name: 'sluice',
    enforce: 'pre',
    config({ test }) {
      // Vite adds these to the user's own, but any at all replace Vitest's default.
      return {
        test: { include: [...(test?.include ? [] : defaultInclude), ...(options.include ?? defaultSuites)] },
      };
    },
    configureVitest(context) {
      if (Number.parseInt(context.vitest.version, 10) < 4) throw oldVitestError(context.vitest.version);
      project = context.project;
      connect(context.vitest, context.project, options);
    },
    load(id) {
      if (!/\.ya?ml$/.test(id)) return undefined;
      // Before 3.1, Vitest does not call `configureVitest`.
      if (!project && process.env.VITEST) throw oldVitestError('older than 3.1');
      if (!project?.matchesTestGlob(id)) return undefined;
      // The worker reads the suite, so it is parsed once and never passes through Vite.
      return [
        `import * as vitest from 'vitest';`,
        `import { registerSuite } from ${JSON.stringify(registerPath)};`,
        `await registerSuite(vitest, ${JSON.stringify(id)});`,
      ].join('\n');
    },
  };
}

export default sluice;

function oldVitestError(version: string): Error {
  return new Error(
    `Sluice needs Vitest 4.1 or later, and this one is ${version}. Run: npm install --save-dev vitest@4`,
  );
}

function connect(vitest: Vitest, project: TestProject, options: SluiceOptions): void {
  const value: unknown = vitest.config.update;
  if (typeof value === 'string' && !['all', 'new', 'none'].includes(value)) {
    throw new Error(
      `Vitest takes "${value}" as the value of --update, and would update every suite. Put the path first.`,
    );
  }
  if (/threads/i.test(project.config.pool)) {
    throw new Error(`Sluice needs Vitest's "forks" pool, since embedded ClickHouse crashes in a thread.`);
  }
  const choices = settleChoices(environmentChoices(), options);
  const scratch = createScratch();
  // Asked for each run, since the `u` key turns updating on for one.
  const updating = () => vitest.snapshot.options.updateSnapshot === 'all';
  const provide = (update: boolean) => project.provide('sluice', { ...choices, update, scratch });
  provide(false); // for `vitest list`, which starts no run
  // This reporter goes first, so that the run ends on Vitest's counts and not on our warnings.
  vitest.config.reporters.unshift({
    onTestRunStart: () => provide(updating()),
    onTestRunEnd(modules) {
      const own = modules.filter((module) => module.project === project);
      const notes = own.flatMap((module) => module.meta().sluice ?? []);
      for (const line of closingLines(notes, updating())) vitest.logger.error(printable(line));
    },
  });
  if (vitest.config.watch) vitest.config.reporters.push(inputWatcher());
}
