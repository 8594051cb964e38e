import { bar } from '../../text/columns.ts';
import type { Progress } from '../../mutation/mutate.ts';
import { count, visible } from '../../text/wording.ts';
import { showPlace } from '../../text/display.ts';
import colors from 'tinyrainbow';

type Terminal = Pick<NodeJS.WriteStream, 'isTTY' | 'write'>;

/** Milliseconds between lines in a log, which has no line to redraw: enough to show CI that it is alive. */
const logInterval = 30_000;

/** One line that is redrawn on a terminal. */
export function progressLine(stream: Terminal): { show: (progress: Progress) => void; clear: () => void } {
  const redraws = stream.isTTY && process.env.TERM !== 'dumb';
  let logged = performance.now();
  return {
    show(progress) {
      // With wrapping off while it is written, a long line is cut at the edge.
      if (redraws) return void stream.write(`\r\x1b[2K\x1b[?7l${drawn(progress)}\x1b[?7h`);
      if (performance.now() - logged < logInterval) return;
      logged = performance.now();
      stream.write(`${told(progress)}\n`);
    },
    clear() {
      if (redraws) stream.write('\r\x1b[2K');
    },
  };
}

function told(progress: Progress): string {
  if (progress.phase === 'baseline')
    return `Running the suites as they are: ${count(progress.passed, 'test')}`;
  const doing = progress.phase === 'mutants' ? 'Mutants' : 'Finding tests for the survivors';
  return `${doing}: ${progress.done} of ${progress.total}`;
}

function drawn(progress: Progress): string {
  if (progress.phase === 'baseline') return told(progress);
  const { done, total, current } = progress;
  const detail = visible(`${showPlace(current.place)} ${current.summary}`);
  return `${bar((100 * done) / total, colors.cyan)} ${told(progress)}  ${colors.dim(detail)}`;
}
