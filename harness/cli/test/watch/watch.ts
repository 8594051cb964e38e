import { resolve } from 'node:path';
import colors from 'tinyrainbow';
import { messageOf } from '../../../../src/base/errors.ts';
import { showPath } from '../../../text/display.ts';
import { print } from '../../terminal.ts';
import type { Reporter } from '../reporters/reporter.ts';
import type { TestSettings } from '../settings.ts';
import { hasSuiteFailed, type SuiteReport } from '../suite-report.ts';
import { InputWatcher } from './input-watcher.ts';
import { Keyboard, keysHelp } from './keys.ts';

interface WatchOptions {
  readonly suites: readonly string[];
  readonly settings: TestSettings;
  readonly reporter: Reporter;
  /** Runs suites and reports on them. It gives undefined if the signal stopped it. */
  readonly runSuites: (
    suites: readonly string[],
    settings: TestSettings,
    signal: AbortSignal,
  ) => Promise<readonly SuiteReport[] | undefined>;
  /** Aborts with the exit code as its reason. */
  readonly interruption: AbortController;
}

/** Each of these keys stops a run that is under way. */
const cancelKeys = new Set(['space', 'return', ...'acfhpqrtu'.split('')]);

/** Runs the suites, and reruns them on changes and keys, until `q` or an interruption. */
export function watchSuites(options: WatchOptions): Promise<void> {
  return new WatchMode(options).loop();
}

class WatchMode {
  readonly #options: WatchOptions;
  readonly #watcher: InputWatcher;
  readonly #keyboard: Keyboard | undefined;
  readonly #failed = new Set<string>();
  #pathFilter = '';
  #testNamePattern: string | undefined;
  /** What the next run is to do. */
  #next: { suites: Set<string>; update: boolean } | undefined;
  #running: AbortController | undefined;
  #hasQuit = false;
  #wake = () => {};

  constructor(options: WatchOptions) {
    const { suites, settings, reporter, interruption } = options;
    this.#options = options;
    this.#testNamePattern = settings.testNamePattern;
    this.#watcher = new InputWatcher(
      reporter.files.map((path) => resolve(path)),
      {
        onChange: (changed) => this.#schedule(changed),
        onError: (error) =>
          this.#print(
            `warning: some files cannot be watched, so changing them will not rerun the tests: ${messageOf(error)}`,
          ),
      },
    );
    for (const suite of suites) this.#watcher.follow(suite, []);
    const interrupt = () =>
      interruption.signal.aborted ? process.emit('SIGINT', 'SIGINT') : interruption.abort(130);
    if (process.stdin.isTTY)
      this.#keyboard = new Keyboard(reporter.people, (key) => void this.#press(key), interrupt);
    interruption.signal.addEventListener('abort', () => this.#wake());
    this.#schedule(suites);
  }

  async loop(): Promise<void> {
    while (!this.#hasQuit && !this.#options.interruption.signal.aborted) {
      const next = this.#next;
      this.#next = undefined;
      if (next) await this.#run(next.suites, next.update);
      else await new Promise<void>((wake) => (this.#wake = wake));
    }
    await this.#watcher.close();
  }

  async #run(wanted: ReadonlySet<string>, update: boolean): Promise<void> {
    const { suites, settings, runSuites, interruption } = this.#options;
    const chosen = suites.filter((path) => wanted.has(path));
    const own = { ...settings, testNamePattern: this.#testNamePattern, update: settings.update || update };
    this.#running = new AbortController();
    const reports = await runSuites(
      chosen,
      own,
      AbortSignal.any([interruption.signal, this.#running.signal]),
    );
    this.#running = undefined;
    for (const report of reports ?? []) {
      if (hasSuiteFailed(report)) this.#failed.add(report.path);
      else this.#failed.delete(report.path);
      // A suite that does not parse names no inputs, and keeps those that it had.
      if (report.inputs) this.#watcher.follow(report.path, report.inputs);
    }
    if (!interruption.signal.aborted)
      this.#print(colors.dim('Watching for changes. Press Ctrl-C to quit.\n'));
  }

  #passesFilter(path: string): boolean {
    return showPath(path).toLowerCase().includes(this.#pathFilter.toLowerCase());
  }

  #schedule(suites: Iterable<string>, { update = false } = {}): void {
    const chosen = [...suites].filter((path) => this.#passesFilter(path));
    if (chosen.length === 0 && this.#pathFilter !== '') return;
    this.#next = { suites: new Set([...(this.#next?.suites ?? []), ...chosen]), update };
    this.#wake();
  }

  async #press(key: string): Promise<void> {
    if (this.#running) return cancelKeys.has(key) ? this.#running.abort() : undefined;
    const { suites } = this.#options;
    switch (key) {
      case 'a':
      case 'return':
        this.#pathFilter = '';
        this.#testNamePattern = undefined;
        return this.#schedule(suites);
      case 'r':
        return this.#schedule(suites);
      case 'f':
      case 'u':
        if (this.#failed.size === 0) return this.#print('No suite has failed.');
        return this.#schedule(this.#failed, { update: key === 'u' });
      case 'p':
        this.#pathFilter =
          (await this.#keyboard?.ask("Part of a suite's path: "))?.trim() ?? this.#pathFilter;
        if (!suites.some((path) => this.#passesFilter(path))) this.#print('No suite has that in its path.');
        return this.#schedule(suites);
      case 't': {
        const text = await this.#keyboard?.ask("Part of a test's title, or a regular expression: ");
        if (text !== undefined) this.#testNamePattern = text.trim() || undefined;
        return this.#schedule(suites);
      }
      case 'h':
        return this.#print(keysHelp);
      case 'q':
        this.#hasQuit = true;
        return this.#wake();
    }
  }

  #print(text: string): void {
    print(text, this.#options.reporter.people);
  }
}
