import { isAbsolute, relative, resolve, sep } from 'node:path';
import type { Result } from '../base/values/result.ts';
import { SluiceError, type ErrorDetails, type Place } from '../base/errors.ts';

/** A run that keeps nothing and reaches nothing outside, unless it is `live`. */
export interface Sandbox {
  /** The driver that serves as the default OLAP, whatever the project names. */
  readonly olap?: string | undefined;
  /**
   * Gives the server behind every connector of an engine that needs one, and is asked on first use.
   * The driver makes a fresh database there, and drops it on close. Other engines run in memory.
   */
  readonly server: (engine: string) => Promise<EngineServer>;
  /** Engines that the run did not ask for. A connector to one is opened only if it is `live`. */
  readonly unasked?: readonly string[] | undefined;
  /** Rows that stand in for the model of that name, or make a new table. */
  readonly fixtures?: Readonly<Record<string, Fixture>> | undefined;
  /** Connectors that may connect, and the secrets that only they see. */
  readonly live?: readonly string[] | undefined;
  readonly secrets?: Readonly<Record<string, string>> | undefined;
  /** Leave the databases behind, to be looked at. */
  readonly keep?: boolean | undefined;
  /** Milliseconds after which the engine itself stops a statement, for one that cannot be aborted. */
  readonly statementTimeout?: number | undefined;
}

/** A test's rows. `place` is where they were written, for an engine that refuses them. */
export type Fixture = Result & { readonly place?: Place };

/** Where a test finds an engine's server. An `embedded` one runs in this process, as chdb does for ClickHouse. */
export type EngineServer = { readonly kind: 'embedded' } | { readonly kind: 'url'; readonly url: string };

/** Data that Sluice cannot or may not fetch. In a test, a fixture can stand in for it. */
export class OutOfReachError extends SluiceError {
  constructor(message: string, details?: ErrorDetails) {
    super('unavailable', message, details);
  }
}

export function outsideError(connector: string, what: string): SluiceError {
  return new OutOfReachError(
    `${what} is outside this machine, where a test goes only with \`live: [${connector}]\``,
  );
}

/** Whether a path in SQL names a place in `folder`. A URL, or a path from the home folder, does not. */
export function isInFolder(folder: string, path: string): boolean {
  const within = relative(folder, resolve(folder, path));
  return !/^([a-z][\w+]+:|~)/i.test(path) && within.split(sep)[0] !== '..' && !isAbsolute(within);
}

/** Whether a path starts at the root or at the home folder, and so stays the same in a test's copy of the project. */
export function isFullPath(path: string): boolean {
  return isAbsolute(path) || path.startsWith('~');
}

/** @param path undefined if the statement works the path out as it runs */
export function outsideWriteError(path: string | undefined): SluiceError {
  const target = path?.replace(/\?.*|(?<=:\/\/)[^/]*@/g, '') ?? 'a path that is not plain text';
  return new SluiceError(
    'unavailable',
    `a test writes only inside its copy of the project, and this writes to ${target}; ` +
      'use a relative path, or put the statement inside {{ if ne .environment "test" }}',
  );
}
