import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createVitest, registerConsoleShortcuts, type Reporter, type Vitest } from 'vitest/node';
import { SluiceError } from '../../../src/base/index.ts';
import { escapeRegExp } from '../../text/display.ts';
import { createScratch } from '../../vitest/scratch.ts';
import { environmentChoices, settleChoices, type Settings } from '../../vitest/settings.ts';
import { inputWatcher } from '../../vitest/watch-inputs.ts';
import { findSuites } from '../find-suites.ts';
import { testCommandWords } from '../launcher.ts';
import { reportersFor } from './reporters/choose.ts';
import { stopOnSignals } from './stop-workers.ts';
import { setUpTerminal } from '../terminal-style.ts';
import type { TestFlags } from './flags.ts';

const extension = extname(fileURLToPath(import.meta.url));
// In the bundle this code lies in harness/chunks/, which is one folder less deep than its source.
const runnerPath = extension === '.ts' ? '../../vitest/runner.ts' : '../vitest/runner.js';
const runner = fileURLToPath(new URL(runnerPath, import.meta.url));

/** Workers allocate fast as they start, and V8 would otherwise grow its young generation in slow steps. */
const youngGeneration = '--min-semi-space-size=32';

/** Runs suites under a Vitest of its own, which reads and writes nothing in the user's folder. */
export async function runTests(
  paths: readonly string[],
  flags: TestFlags,
  timeout: number | undefined,
): Promise<void> {
  const choices = settleChoices({ ...flags, connectors: flags.connector }, environmentChoices());
  const found = await findSuites(paths);
  const { shard } = flags;
  const shardsBySuite = shard !== undefined && found.length >= shard.count;
  const suites = shardsBySuite ? found.filter((_, index) => index % shard.count === shard.index - 1) : found;
  if (flags.coverage && choices.target?.includes('builtin') === false)
    throw new SluiceError(
      'request',
      'only the built-in target tells what a test reaches; use --target builtin,rill for coverage',
    );
  // An update needs the whole file, the json report lists every test, and watch mode can change the filter.
  // The reader knows only the titles on the built-in target.
  const readsEveryTest =
    flags.update || flags.watch || flags.reporter === 'json' || choices.target?.includes('rill');
  const settings: Settings = {
    ...choices,
    update: flags.update ?? false,
    strict: flags.strict,
    timeout,
    only: readsEveryTest ? undefined : titlePattern(flags.testNamePattern),
    explain: flags.explain,
    details: flags.reporter === 'html',
    coverage: flags.coverage,
    keepIn: flags.keep ? tmpdir() : undefined,
    shard: shardsBySuite ? undefined : shard,
    scratch: createScratch(),
    command: testCommandWords(flags),
    terminal: setUpTerminal(),
  };

  const interruption = new AbortController();
  const reporters = reportersFor(flags, settings, interruption.signal);
  if (flags.watch) reporters.push(...watchers(suites, settings));
  const vitest = await startVitest(settings, flags, reporters);
  stopOnSignals(vitest, interruption);
  if (flags.watch && process.stdin.isTTY) registerConsoleShortcuts(vitest, process.stdin, process.stdout);
  try {
    await vitest.standalone();
    const project = vitest.getRootProject();
    await vitest.runTestSpecifications(
      suites.map((suite) => project.createSpecification(withForwardSlashes(suite))),
      true,
    );
  } finally {
    if (!flags.watch) await vitest.close();
  }
}

function startVitest(settings: Settings, flags: TestFlags, reporters: Reporter[]): Promise<Vitest> {
  return createVitest(
    'test',
    {
      config: false,
      root: mkdtempSync(join(settings.scratch, 'root-')),
      watch: flags.watch ?? false,
      include: [],
      passWithNoTests: true,
      cache: false,
      pool: 'forks',
      isolate: false,
      runner,
      // Node loads the workers' modules itself; from the source, through the loader that runs this file.
      server: { deps: { external: [/./] } },
      execArgv: [...(extension === '.ts' ? process.execArgv : []), youngGeneration],
      provide: { sluice: settings },
    },
    { test: { reporters, testNamePattern: titlePattern(flags.testNamePattern) }, logLevel: 'silent' },
  );
}

/** Matches `-t` as an expression and as plain text, so that a pasted title with brackets matches too. */
function titlePattern(text: string | undefined): RegExp | undefined {
  if (text === undefined) return undefined;
  try {
    return new RegExp(`${new RegExp(text).source}|${escapeRegExp(text)}`);
  } catch {
    return new RegExp(escapeRegExp(text));
  }
}

function watchers(suites: readonly string[], settings: Settings): Reporter[] {
  let vitest: Vitest;
  const suiteWatcher: Reporter = {
    onInit(started) {
      vitest = started;
      vitest.vite.watcher.add([...suites]);
    },
    onTestRunStart() {
      // The `u` key turns updating on for one run.
      const update = settings.update || vitest.snapshot.options.updateSnapshot === 'all';
      vitest.provide('sluice', { ...settings, update });
    },
  };
  return [suiteWatcher, inputWatcher()];
}

function withForwardSlashes(path: string): string {
  return process.platform === 'win32' ? path.replaceAll('\\', '/') : path;
}
