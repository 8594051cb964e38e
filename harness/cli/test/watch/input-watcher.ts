import { statSync } from 'node:fs';
import { sep } from 'node:path';
import { FSWatcher } from 'chokidar';
import { isWithinInput } from '../../../suite/inputs.ts';

/** An editor saves in several steps, so changes are gathered until none has come for this many milliseconds. */
const quietTime = 10;

/** chokidar tells of no second change to a file within 50 ms, so the file is looked at again after this long. */
const recheckTime = 60;

/** Tells which suites are affected when a suite, its project folder, or a file that it names changes. */
export class InputWatcher {
  readonly #inputs = new Map<string, readonly string[]>();
  readonly #affected = new Set<string>();
  readonly #watcher: FSWatcher;
  readonly #timer: NodeJS.Timeout;

  /** `outputs` are the reports, whose writing must not start another run. */
  constructor(
    outputs: readonly string[],
    listeners: { onChange: (suites: string[]) => void; onError: (error: unknown) => void },
  ) {
    const ignored = (path: string) => outputs.includes(path) || !this.#leadsToInput(path);
    this.#watcher = new FSWatcher({ ignoreInitial: true, ignored });
    this.#watcher.on('error', listeners.onError).on('all', (event, path) => {
      if (event === 'addDir') return;
      const version = versionOf(path);
      this.#note(path);
      setTimeout(() => version === versionOf(path) || this.#note(path), recheckTime);
    });
    this.#timer = setTimeout(() => {
      if (this.#affected.size > 0) listeners.onChange([...this.#affected]);
      this.#affected.clear();
    }, quietTime);
  }

  follow(suite: string, inputs: readonly string[]): void {
    const known = new Set([...this.#inputs.values()].flat());
    const paths = [suite, ...inputs];
    this.#inputs.set(suite, paths);
    this.#watcher.add(paths.filter((path) => !known.has(path)));
  }

  close(): Promise<void> {
    clearTimeout(this.#timer);
    return this.#watcher.close();
  }

  #note(changed: string): void {
    for (const [suite, paths] of this.#inputs)
      if (paths.some((path) => isWithinInput(changed, path))) this.#affected.add(suite);
    this.#timer.refresh();
  }

  /** A file that does not exist yet is watched through the folder above it. */
  #leadsToInput(path: string): boolean {
    const native = path.replaceAll('/', sep);
    return [...this.#inputs.values()].some((inputs) =>
      inputs.some((input) => isWithinInput(native, input) || input.startsWith(native + sep)),
    );
  }
}

function versionOf(path: string): string {
  try {
    const { mtimeMs, size } = statSync(path);
    return `${mtimeMs} ${size}`;
  } catch {
    return 'missing';
  }
}
