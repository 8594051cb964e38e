import type { Sandbox } from './sandbox.ts';
import type { Clock } from '../time/clock.ts';
import type { Result } from '../base/values/result.ts';
import type { Connection, OlapConnection, StatementOptions } from './connection.ts';
import type { Redaction } from './redaction.ts';
import { inSpan } from '../base/tracing.ts';

/** Opens one type of connector. `open` imports the driver's code, so an unused driver is never loaded. */
export type Driver<Engine extends OlapConnection = never> =
  | { readonly kind: 'engine'; open(context: DriverContext): Promise<Engine> }
  | {
      readonly kind: 'database';
      open(context: DriverContext): Promise<Connection>;
      /** Opens it with a test's rows in place of its tables. Only a database in this process can do that. */
      readonly openWith?: (
        context: DriverContext,
        tables: ReadonlyMap<string, Result>,
      ) => Promise<Connection>;
    }
  | { readonly kind: 'store'; readonly local?: true; open(context: DriverContext): Promise<ObjectStore> };

export interface DriverContext {
  /** The connector's name in the project. */
  readonly name: string;
  readonly settings: Readonly<Record<string, unknown>>;
  /** The project's folder, against which relative paths resolve. */
  readonly folder: string;
  /** This is a function because a test moves the clock between steps. */
  readonly clock: () => Clock;
  /** Set in a test run. Outside databases and stores are then opened only if they are `live`. */
  readonly sandbox: Sandbox | undefined;
  /** True in a test run unless the connector is `live`: nothing may leave the machine. */
  readonly isolated: boolean;
  readonly holdsModels: boolean;
  /** Every message and reported statement goes through this. */
  readonly redaction: Redaction;
  /** Takes the project's `tmp/sluice/` for this process, and gives its path. */
  readonly claimStore: () => Promise<string>;
}

/** A place that holds files, such as a bucket, a web server or the project's folder. */
export interface ObjectStore {
  /** The files that a path or glob matches, in any order. `properties` are the model's own keys. */
  list(pattern: string, options?: StoreOptions): Promise<StoredFile[]>;
  /** Makes the files readable on this machine, until `release`. */
  fetch(files: readonly StoredFile[], options?: StoreOptions): Promise<LocalCopies>;
  /** Writes a file of a model's `stage`. */
  put(uri: string, content: Buffer, options?: StoreOptions): Promise<void>;
  remove(uri: string, options?: StoreOptions): Promise<void>;
  close(): Promise<void>;
}

export interface StoreOptions {
  /** The files are about to be fetched, so a path with no wildcard need not be looked up first. */
  readonly namesOnly?: boolean | undefined;
  readonly properties?: Readonly<Record<string, unknown>> | undefined;
  readonly signal?: AbortSignal | undefined;
}

export interface StoredFile {
  /** The address by which SQL reads it. It ends with `path`, unless it is a web address with a query. */
  readonly uri: string;
  /** The path without scheme and bucket. */
  readonly path: string;
  /** Milliseconds since the epoch. */
  readonly updatedOn: number;
  readonly size: number;
}

/** Files that were fetched to this machine, in the order in which they were asked for. */
export interface LocalCopies {
  readonly paths: readonly string[];
  release(): Promise<void>;
}

/** A setting as text; undefined when it is absent or empty. */
export function textSetting(settings: Readonly<Record<string, unknown>>, key: string): string | undefined {
  const value = settings[key];
  if (typeof value === 'string') return value === '' ? undefined : value;
  const isScalar = typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean';
  return isScalar ? String(value) : undefined;
}

/** Runs a statement, and reports its text, without secrets, to the observer and to the trace. */
export function reported<T>(
  driver: string,
  { name, redaction }: Pick<DriverContext, 'name' | 'redaction'>,
  statement: string,
  { observer }: StatementOptions,
  run: () => Promise<T>,
): Promise<T> {
  const sql = redaction.apply(statement);
  observer?.({ type: 'statement', connector: name, sql });
  return inSpan('sluice.statement', { 'db.system.name': driver, 'db.query.text': sql }, async () => run());
}
