import { openRuntime, type Runtime } from '../../src/index.ts';
import { ProjectFolder } from '../suite/project-folder.ts';
import type { ProjectFiles, Setup, Suite, TestCase } from '../suite/suite.ts';
import { overlap, type RunOptions as Options } from './options.ts';

type RunOptions = Options & { readonly files?: Readonly<Record<string, string>> | undefined };
import { relocateError } from '../targets/relocate.ts';
import { sandboxFor, testClock } from '../targets/builtin/sandbox.ts';

/** The project, open on one engine. */
export interface Instance {
  readonly runtime: Runtime;
  readonly folder: ProjectFolder;
}

interface Slot {
  /** The cases that have yet to finish with it. */
  users: number;
  /** The longest that any of them may take. */
  timeout: number;
  instance?: Promise<Instance>;
}

/** Opens an instance when the first case needs it, and closes it when the last is done. */
export class Instances {
  /** What `--keep` left behind. */
  readonly kept: string[] = [];
  readonly #suite: Suite;
  readonly #options: RunOptions;
  readonly #slots = new Map<Setup | TestCase, Slot>();
  readonly #folders = new Map<ProjectFiles | TestCase, Promise<ProjectFolder>>();
  readonly #closing: Promise<void>[] = [];

  constructor(suite: Suite, options: RunOptions) {
    this.#suite = suite;
    this.#options = options;
  }

  reserve(testCase: TestCase, timeout: number): void {
    const slot = this.#slot(testCase);
    slot.users += 1;
    slot.timeout = Math.max(slot.timeout, timeout);
  }

  acquire(testCase: TestCase): Promise<Instance> {
    const slot = this.#slot(testCase);
    return (slot.instance ??= this.#open(testCase, slot.timeout));
  }

  release(testCase: TestCase): void {
    const slot = this.#slot(testCase);
    slot.users -= 1;
    if (slot.users === 0) this.#retire(slot);
  }

  /** Closes every instance. One that is stuck in a statement is given up on, so that the run can end. */
  async close(): Promise<void> {
    for (const slot of this.#slots.values()) this.#retire(slot);
    try {
      await within(closingTime, Promise.all(this.#closing));
    } finally {
      for (const folder of await Promise.allSettled(this.#folders.values())) {
        if (folder.status === 'fulfilled' && this.#options.keepIn === undefined) await folder.value.remove();
      }
    }
  }

  #slot(testCase: TestCase): Slot {
    const key = testCase.stepped ? testCase : testCase.setup;
    const slot = this.#slots.get(key) ?? { users: 0, timeout: 0 };
    this.#slots.set(key, slot);
    return slot;
  }

  async #open(testCase: TestCase, timeout: number): Promise<Instance> {
    const folder = await this.#folder(testCase);
    const sandbox = await sandboxFor(this.#suite, testCase, folder.path, this.#options);
    try {
      const runtime = await openRuntime(folder.path, {
        environment: this.#suite.environment,
        variables: testCase.setup.variables,
        clock: testClock(testCase.setup.now),
        // A backstop for a statement that survives its abort. It is the test that reports the time-out.
        sandbox: {
          ...sandbox,
          statementTimeout: Number.isFinite(timeout) ? (timeout + 500) * overlap : undefined,
        },
      });
      return { runtime, folder };
    } catch (error) {
      throw relocateError(error, folder);
    }
  }

  /** Instances share a folder unless they may write to it. */
  #folder(testCase: TestCase): Promise<ProjectFolder> {
    const { keepIn, files: changed = {} } = this.#options;
    const { files } = testCase.setup;
    const key = testCase.stepped || keepIn !== undefined ? testCase : files;
    const folder = this.#folders.get(key) ?? ProjectFolder.create(withTexts(files, changed), keepIn);
    this.#folders.set(key, folder);
    return folder;
  }

  #retire(slot: Slot): void {
    const closed = slot.instance?.then(
      async ({ runtime, folder }) => {
        if (this.#options.keepIn !== undefined) this.kept.push(folder.path, ...runtime.kept());
        await runtime.close();
      },
      () => {}, // the cases have reported why it did not open
    );
    delete slot.instance;
    closed?.catch(() => {}); // `close` reports it
    if (closed) this.#closing.push(closed);
  }
}

const closingTime = 10_000;

async function within(milliseconds: number, work: Promise<unknown>): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const expiry = new Promise((resolve) => (timer = setTimeout(resolve, milliseconds)));
  await Promise.race([work, expiry]).finally(() => clearTimeout(timer));
}

/** A changed file keeps the places of the one that it replaces. */
export function withTexts(files: ProjectFiles, texts: Readonly<Record<string, string>>): ProjectFiles {
  const changed = new Map(files);
  for (const [path, text] of Object.entries(texts)) {
    const file = files.get(path);
    if (!file) throw new Error(`the project has no file "${path}" to replace`);
    changed.set(
      path,
      'text' in file
        ? { ...file, text }
        : { text, placeAt: (line, column) => ({ path: file.source, line, column }) },
    );
  }
  return changed;
}
