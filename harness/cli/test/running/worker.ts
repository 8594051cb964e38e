// The program of a worker process. It runs each suite that the command sends it, and sends back the report.
import { cleanUpOnInterruption } from '../../../process/interruption.ts';
import { useScratch } from '../../../process/run-folder.ts';
import type { TestSettings } from '../settings.ts';
import { reportSuite } from './report-suite.ts';

export interface WorkerRequest {
  readonly path: string;
  readonly settings: TestSettings;
}

const interruption = new AbortController();
let running: Promise<void> = Promise.resolve();

cleanUpOnInterruption(() => {
  interruption.abort();
  return running;
});

process.on('message', ({ path, settings }: WorkerRequest) => {
  useScratch(settings.scratch);
  running = reportSuite(path, settings, interruption.signal).then((report) => {
    if (!interruption.signal.aborted) process.send?.(report);
  });
});
