import { rmSync } from 'node:fs';
import colors from 'tinyrainbow';
import { formatMutation } from '../../mutation/format.ts';
import { mutate, type Progress } from '../../mutation/mutate.ts';
import type { MutationReport } from '../../mutation/report.ts';
import { strykerReport } from '../../mutation/stryker.ts';
import { killSelf, onStopSignal } from '../../process/signals.ts';
import { problemsText } from '../../run/notes.ts';
import { indent, showPlace } from '../../text/display.ts';
import { InvalidSuite } from '../../suite/problems.ts';
import { readSuite } from '../../suite/read-suite.ts';
import type { Suite } from '../../suite/suite.ts';
import { createScratch, useScratch } from '../../process/run-folder.ts';
import { environmentChoices, settleChoices } from '../../run/choices.ts';
import { findSuites } from '../find-suites.ts';
import type { MutateFlags } from './flags.ts';
import { print, setUpTerminal } from '../terminal.ts';
import { writeReport } from '../write-report.ts';
import { printable } from '../../text/printable.ts';
import { bar } from '../../text/score.ts';
import { count, visible } from '../../text/wording.ts';

/** Runs in this process, so that a project stays built from one mutant to the next. */
export async function runMutation(
  paths: readonly string[],
  flags: MutateFlags,
  timeout: number | undefined,
): Promise<void> {
  const { connector, policies } = flags;
  const { connectors, clickhouse, druid } = settleChoices(
    { ...flags, connectors: connector },
    environmentChoices(),
  );
  const found = await findSuites(paths);
  setUpTerminal();
  const scratch = createScratch();
  useScratch(scratch);
  const signal = interruption(scratch);
  const progress = progressLine(process.stderr);
  try {
    const options = { connectors, clickhouse, druid, timeout, signal, policies, onProgress: progress.show };
    const report = await mutate(await readSuites(found), options).finally(progress.clear);
    if (!signal.aborted) await printReport(report, flags);
  } catch (error) {
    if (!signal.aborted) throw error;
  }
}

async function readSuites(paths: readonly string[]): Promise<Suite[]> {
  const suites: Suite[] = [];
  for (const path of paths) {
    try {
      suites.push(await readSuite(path));
    } catch (error) {
      if (!(error instanceof InvalidSuite)) throw error;
      throw new Error(
        `a suite is invalid; mend it before you run "sluice mutate"\n\n${indent(problemsText(error.problems))}`,
        {
          cause: error,
        },
      );
    }
  }
  return suites;
}

/** A report for a program takes the standard output, so the text for people moves to the standard error. */
async function printReport(report: MutationReport, flags: MutateFlags): Promise<void> {
  const { reporter, minScore = 0 } = flags;
  const outputFile = flags.outputFile ?? (reporter === 'html' ? 'sluice-mutation.html' : undefined);
  const { caught, survived, percent } = report.total;
  if (caught + survived === 0)
    throw new Error(
      `the project has ${flags.policies ? 'no policy' : 'nothing'} in which Sluice can make a mistake`,
    );

  const isForProgram = reporter !== undefined && reporter !== 'default';
  const people = isForProgram && outputFile === undefined ? process.stderr : process.stdout;
  print(formatMutation(report, flags.verbose ?? false), people);
  if (isForProgram) {
    const text =
      reporter === 'html'
        ? (await import('../../report/index.ts')).mutationPage(report)
        : printable(JSON.stringify(reporter === 'json' ? report : strykerReport(report, process.cwd())));
    await writeReport(outputFile, `${text}\n`);
    if (reporter === 'html') print(`report: ${outputFile}`, people);
  }
  if (percent >= minScore) return;
  print(`${colors.red('error:')} the score is ${percent}%, and --min-score asks for ${minScore}%`, people);
  process.exitCode = 1;
}

/** Ctrl-C lets the run drop its databases. A second one does not wait for that. */
function interruption(scratch: string): AbortSignal {
  const controller = new AbortController();
  function stop(exitCode: number): void {
    process.exitCode = exitCode;
    controller.abort();
  }
  onStopSignal(stop, () => {
    rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
    killSelf();
  });
  return controller.signal;
}

type Terminal = Pick<NodeJS.WriteStream, 'isTTY' | 'write'>;

/** CI may end a job that stays silent, so its log gets a line this often, in milliseconds. A pipe gets none. */
const logInterval = 30_000;

export function progressLine(stream: Terminal): { show: (progress: Progress) => void; clear: () => void } {
  const redraws = stream.isTTY && process.env.TERM !== 'dumb';
  let logged = performance.now();
  return {
    show(progress) {
      // With wrapping off while it is written, a long line is cut at the edge.
      if (redraws) return void stream.write(`\r\x1b[2K\x1b[?7l${progressBarLine(progress)}\x1b[?7h`);
      if (!process.env.CI || performance.now() - logged < logInterval) return;
      logged = performance.now();
      stream.write(`${progressText(progress)}\n`);
    },
    clear() {
      if (redraws) stream.write('\r\x1b[2K');
    },
  };
}

function progressText(progress: Progress): string {
  if (progress.phase === 'baseline')
    return `Running the suites as they are: ${count(progress.passed, 'test')}`;
  const doing = progress.phase === 'mutants' ? 'Mutants' : 'Finding tests for the uncaught mistakes';
  return `${doing}: ${progress.done} of ${progress.total}`;
}

function progressBarLine(progress: Progress): string {
  if (progress.phase === 'baseline') return progressText(progress);
  const { done, total, current } = progress;
  const detail = visible(`${showPlace(current.place)} ${current.summary}`);
  return `${bar((100 * done) / total, colors.cyan)} ${progressText(progress)}  ${colors.dim(detail)}`;
}
