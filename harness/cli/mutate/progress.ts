import { bar } from '../../text/score.ts';
import type { Progress } from '../../mutation/mutate.ts';
import { count, visible } from '../../text/wording.ts';
import { showPlace } from '../../text/display.ts';
import colors from 'tinyrainbow';

type Terminal = Pick<NodeJS.WriteStream, 'isTTY' | 'write'>;

/** A log cannot be redrawn, so it gets a line this often (in milliseconds) to show that the run is alive. */
const logInterval = 30_000;

/** Shows the progress of a mutation run, on one line that a terminal redraws. */
export function progressLine(stream: Terminal): { show: (progress: Progress) => void; clear: () => void } {
  const redraws = stream.isTTY && process.env.TERM !== 'dumb';
  let logged = performance.now();
  return {
    show(progress) {
      // With wrapping off while it is written, a long line is cut at the edge.
      if (redraws) return void stream.write(`\r\x1b[2K\x1b[?7l${progressBarLine(progress)}\x1b[?7h`);
      if (performance.now() - logged < logInterval) return;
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
  const doing = progress.phase === 'mutants' ? 'Mutants' : 'Finding tests for the survivors';
  return `${doing}: ${progress.done} of ${progress.total}`;
}

function progressBarLine(progress: Progress): string {
  if (progress.phase === 'baseline') return progressText(progress);
  const { done, total, current } = progress;
  const detail = visible(`${showPlace(current.place)} ${current.summary}`);
  return `${bar((100 * done) / total, colors.cyan)} ${progressText(progress)}  ${colors.dim(detail)}`;
}
