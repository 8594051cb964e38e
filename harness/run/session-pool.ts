import type { Setup, Suite, TestCase } from '../suite/suite.ts';
import type { ProjectSession, SessionSetup, Target } from '../targets/target.ts';
import { concurrency, timeoutOf, type RunOptions } from './options.ts';

/** A session, and the cases that share it. */
interface SharedSession {
  /** The cases that have yet to finish with it. */
  readonly users: Set<TestCase>;
  session?: Promise<ProjectSession> | undefined;
}

const closingTime = 10_000;

/** What a target needs to open the project that a case starts from. */
export function sessionSetup({ environment, live, projectFolder }: Suite, testCase: TestCase): SessionSetup {
  const { setup, engine, stepped } = testCase;
  return { ...setup, environment, live, projectFolder, engine, willChange: stepped };
}

/** Opens a session when the first case needs it, and closes it when the last is done. */
export class SessionPool {
  /** After `close`: a session was given up on, so one of the engine's threads may still be busy. */
  isStuck = false;
  readonly #target: Target;
  readonly #suite: Suite;
  readonly #options: RunOptions;
  readonly #shared = new Map<Setup | TestCase, SharedSession>();
  readonly #closing: Promise<readonly string[]>[] = [];

  constructor(target: Target, suite: Suite, cases: readonly TestCase[], options: RunOptions) {
    this.#target = target;
    this.#suite = suite;
    this.#options = options;
    for (const testCase of cases) this.#sharedBy(testCase).users.add(testCase);
  }

  prepare({ engine }: TestCase): Promise<void> {
    return this.#target.prepare(engine);
  }

  acquire(testCase: TestCase): Promise<ProjectSession> {
    const shared = this.#sharedBy(testCase);
    return (shared.session ??= this.#open(testCase, [...shared.users]));
  }

  release(testCase: TestCase): void {
    const shared = this.#sharedBy(testCase);
    shared.users.delete(testCase);
    if (shared.users.size === 0) this.#retire(shared);
  }

  /** Gives what was kept. A session that is stuck in a statement is given up on, so that the run can end. */
  async close(): Promise<string[]> {
    for (const shared of this.#shared.values()) this.#retire(shared);
    let timer: NodeJS.Timeout | undefined;
    const expiry = new Promise<void>((resolve) => (timer = setTimeout(resolve, closingTime)));
    try {
      const kept = await Promise.race([Promise.all(this.#closing), expiry]);
      this.isStuck = !kept;
      return kept?.flat() ?? [];
    } finally {
      clearTimeout(timer);
      await this.#target.close();
    }
  }

  /** A case with `steps` may change its project, so it shares with no other. */
  #sharedBy(testCase: TestCase): SharedSession {
    const key = testCase.stepped ? testCase : testCase.setup;
    const shared = this.#shared.get(key) ?? { users: new Set() };
    this.#shared.set(key, shared);
    return shared;
  }

  #open(testCase: TestCase, users: readonly TestCase[]): Promise<ProjectSession> {
    const longest = users.reduce((most, user) => Math.max(most, timeoutOf(user, this.#options)), 0);
    // It is the test that reports a time-out, so the engine's limit allows for a wait behind every other case.
    const statementTimeout = Number.isFinite(longest) ? (longest + 500) * concurrency : undefined;
    const requests = users
      .flatMap(({ skip, steps }) => (skip === undefined ? steps : []))
      .flatMap(({ request }) => request ?? []);
    return this.#target.open({ ...sessionSetup(this.#suite, testCase), statementTimeout, requests });
  }

  #retire(shared: SharedSession): void {
    // If the session did not open, its cases have already reported why.
    const closed = shared.session?.then(
      (session) => session.close(),
      () => [],
    );
    shared.session = undefined;
    if (!closed) return;
    // A failure to close is reported by `close`, and must not be an unhandled rejection until then.
    closed.catch(() => {});
    this.#closing.push(closed);
  }
}
