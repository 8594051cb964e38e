import type { Answer } from '../../src/base/index.ts';
import type { RefreshOptions, Request, RuntimeOptions } from '../../src/index.ts';
import type { Expectation } from '../compare/index.ts';
import type { EngineName } from '../suite/engine-names.ts';
import type { Change, Setup, SuiteContent, Warning } from '../suite/suite.ts';

/** What answers a test. The rest of the harness reaches a running project only through this. */
export interface Target {
  readonly name: string;
  /** Starts what an engine needs, such as its container, so that the wait is no part of a test's time. */
  prepare(engine: EngineName | undefined): Promise<void>;
  open(setup: SessionSetup): Promise<ProjectSession>;
  /** Removes what its sessions shared, once they are closed. */
  close(): Promise<void>;
}

/** Everything that a target needs to open a project. */
export interface SessionSetup extends Setup, Pick<SuiteContent, 'environment' | 'live' | 'projectFolder'> {
  /** Undefined where the project chooses its own engines. */
  readonly engine: EngineName | undefined;
  /** True if `apply` may be called. Such a session cannot share its copy of the files. */
  readonly willChange: boolean;
  /** Changes the project after its files are read. Only the built-in target can, and only `init` asks. */
  readonly rewrite?: RuntimeOptions['rewrite'];
  /** The most milliseconds that a statement may take. It stops one that the engine cannot abort. */
  readonly statementTimeout?: number | undefined;
  /** What it will be asked, for a target that is quicker if it builds for all of that at once. */
  readonly requests?: readonly Request[] | undefined;
}

/**
 * One project, open on one engine. Every place in its errors, events and warnings is in the user's own
 * files. Each method may reject with a `SluiceError`, or with an `UnsupportedError`.
 */
export interface ProjectSession {
  /** What is doubtful in the project's files. A warning about a file that the user never wrote has no place. */
  readonly warnings: readonly (Omit<Warning, 'place'> & { readonly place: Warning['place'] | undefined })[];
  /** The test's expectation never decides the answer. It tells a target which facts it need not find out. */
  resolve(request: Request, expectation?: Expectation): Promise<Answer>;
  /** Changes files, fixtures or the clock. The models in `rebuild` start again from nothing. */
  apply(change: Partial<Change> & { readonly rebuild?: readonly string[] }): Promise<void>;
  refresh(
    options: { readonly models: readonly string[] } & Pick<
      RefreshOptions,
      'full' | 'earlierRows' | 'observer'
    >,
  ): Promise<void>;
  /** The program that answers, such as `Rill 0.78.1`, once that is known. */
  version?(): string | undefined;
  /** What it is waiting for, to explain a test that timed out. */
  describeWait?(): string | undefined;
  /** Gives the folders and databases that were left behind on request, one line each. */
  close(): Promise<readonly string[]>;
}

/** The target cannot ask this question. The test is skipped with the message as its reason, and never passes. */
export class UnsupportedError extends Error {}

/** What the user chose for the targets of a run. */
export interface TargetOptions {
  /** Run on these engines only. */
  readonly connectors?: readonly EngineName[] | undefined;
  /** `embedded`, `container` or a URL. */
  readonly clickhouse?: string | undefined;
  /** `local` or a URL. */
  readonly druid?: string | undefined;
  /** Set in a worker: a folder that all the workers of a run share. */
  readonly scratch?: string | undefined;
  /** The Rill program: a path, or a name on the PATH. */
  readonly rill?: string | undefined;
  /** Leave the folders and databases behind, under this folder. */
  readonly keepIn?: string | undefined;
}
