import { Console } from 'node:console';
import { tmpdir } from 'node:os';
import { SluiceError } from '../../../src/base/errors.ts';
import { exitAtOnce } from '../../process/exit.ts';
import { createScratch, useScratch } from '../../process/run-folder.ts';
import { onStopSignal } from '../../process/signals.ts';
import { environmentChoices, settleChoices } from '../../run/choices.ts';
import { findSuites } from '../find-suites.ts';
import { testCommandWords } from '../launcher.ts';
import { setUpTerminal } from '../terminal.ts';
import type { TestFlags } from './flags.ts';
import { Reporter } from './reporters/reporter.ts';
import { SuitePool } from './running/suite-pool.ts';
import { inShard, type TestSettings } from './settings.ts';
import type { SuiteReport } from './suite-report.ts';

/** After Ctrl-C, the run has this many milliseconds to drop its databases. */
const cleanUpTime = 15_000;

/** Runs `sluice test`, and ends the process. It reads and writes nothing in the user's folder but the suites. */
export async function runTests(
  paths: readonly string[],
  flags: TestFlags,
  timeout: number | undefined,
): Promise<void> {
  const { suites, settings } = await planRun(paths, flags, timeout);
  useScratch(settings.scratch);
  // What a project's own JavaScript logs must not end up in a report on the standard output.
  globalThis.console = new Console(process.stderr);
  const reporter = new Reporter(flags);
  const pool = new SuitePool({ isolated: flags.watch ?? false });
  const interruption = stopOnSignals(pool);

  async function runSuites(chosen: readonly string[], own: TestSettings, signal: AbortSignal) {
    const onReport = (suite: SuiteReport) => reporter.suiteEnded(suite, { alone: chosen.length === 1 });
    const reports = await pool.run(chosen, own, signal, onReport);
    // An interrupted run prints nothing, since its failures would only come from the interruption.
    if (signal.aborted) return undefined;
    process.exitCode = (await reporter.runEnded(reports, own)).ok ? 0 : 1;
    return reports;
  }

  try {
    if (flags.watch) {
      const { watchSuites } = await import('./watch/watch.ts');
      await watchSuites({ suites, settings, reporter, runSuites, interruption });
    } else await runSuites(suites, settings, interruption.signal);
  } catch (error) {
    // The caller prints the error first.
    setImmediate(() => void exit(pool));
    throw error;
  }
  if (interruption.signal.aborted) process.exitCode = Number(interruption.signal.reason);
  await exit(pool);
}

async function planRun(
  paths: readonly string[],
  flags: TestFlags,
  timeout: number | undefined,
): Promise<{ suites: string[]; settings: TestSettings }> {
  const choices = settleChoices({ ...flags, connectors: flags.connector }, environmentChoices());
  const found = await findSuites(paths);
  if (flags.coverage && choices.target?.includes('builtin') === false)
    throw new SluiceError('request', 'coverage cannot be measured on Rill alone; use --target builtin,rill');
  const { shard, strict, testNamePattern, explain, coverage } = flags;
  const shardsBySuite = shard !== undefined && found.length >= shard.count;
  const settings = {
    ...choices,
    update: flags.update ?? false,
    strict,
    timeout,
    testNamePattern,
    listsUnselected: flags.reporter === 'json',
    explain,
    details: flags.reporter === 'html',
    coverage,
    keepIn: flags.keep ? tmpdir() : undefined,
    shard: shardsBySuite ? undefined : shard,
    scratch: createScratch(),
    command: testCommandWords(flags),
    style: setUpTerminal(),
  };
  return { suites: shardsBySuite ? inShard(found, shard) : found, settings };
}

/** Aborts on Ctrl-C, with the exit code as its reason. A second Ctrl-C does not wait for the clean-up. */
function stopOnSignals(pool: SuitePool): AbortController {
  const interruption = new AbortController();
  function giveUp(): void {
    process.exitCode = Number(interruption.signal.reason);
    void exit(pool);
  }
  interruption.signal.addEventListener('abort', () => setTimeout(giveUp, cleanUpTime));
  onStopSignal((exitCode) => interruption.abort(exitCode), giveUp);
  return interruption;
}

/** Ends the process once its output has been read. Neither an open connection nor a busy engine may keep it. */
async function exit(pool: SuitePool): Promise<void> {
  await pool.close();
  for (const stream of [process.stdout, process.stderr])
    if (stream.writableLength > 0) await new Promise((resolve) => stream.write('', resolve));
  if (pool.isBusyHere) exitAtOnce(Number(process.exitCode));
  process.exit();
}
