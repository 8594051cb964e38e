import type { DifferenceId, FileEncoding, Place, Result, YamlFile } from '../../src/base/index.ts';
import type { EngineName, Request } from '../../src/index.ts';
import type { Expectation, Keys, SuiteFormat } from '../compare/index.ts';
import type { TargetName } from './target-names.ts';

/** A suite of either format, read and checked. Every path and place in it is absolute. */
export interface Suite extends SuiteContent {
  readonly path: string;
  readonly format: SuiteFormat;
  readonly file: YamlFile;
  /** The file as it was read, which an update must still find on disk. */
  readonly bytes: Uint8Array;
  readonly encoding: FileEncoding;
}

/** The part of a suite that the reader of each format supplies. */
export interface SuiteContent {
  readonly environment: string;
  /** The connectors that may reach the outside. */
  readonly live: readonly string[];
  readonly projectFolder: string | undefined;
  readonly cases: readonly TestCase[];
  readonly warnings: readonly Warning[];
}

/** Something doubtful that fails no test, at its place in the user's own files. */
export interface Warning {
  readonly message: string;
  readonly place: Place;
  readonly difference?: DifferenceId | undefined;
}

/** One test on one engine. */
export interface TestCase {
  readonly name: string;
  readonly title: string;
  readonly place: Place;
  /** The engine is undefined in Rill's format, where the project chooses. */
  readonly engine: EngineName | undefined;
  /** Absent on the built-in target. */
  readonly target?: Exclude<TargetName, 'builtin'> | undefined;
  /** Every engine that the test runs on. */
  readonly engines: readonly EngineName[];
  readonly skip: string | undefined;
  /** The test's time limit, in milliseconds. */
  readonly timeout: number | undefined;
  /** The differences from Rill that the test or its suite accepts. */
  readonly allowedDifferences: readonly string[];
  /**
   * What a project file that breaks production does to the test. It fails a test of a `project` folder, and
   * is a warning among inline files. In Rill's format, whatever Rill refuses is refused.
   */
  readonly onDifference: 'fail' | 'warn' | 'refuse';
  /** Cases that may share an instance share this object. */
  readonly setup: Setup;
  /** A plain test is one step. */
  readonly steps: readonly Step[];
  /** True when written with `steps`, which may change the instance. */
  readonly stepped: boolean;
}

/** What an instance of the project starts from. */
export interface Setup {
  readonly files: ProjectFiles;
  readonly fixtures: Readonly<Record<string, Result>>;
  readonly variables: Readonly<Record<string, string>>;
  readonly now: number | undefined;
}

/** A project's files by their path in it, with `/` between the parts. */
export type ProjectFiles = ReadonlyMap<string, ProjectFile>;

export type ProjectFile = DiskFile | InlineFile;

/** A project file that is copied from the disk, where `source` is its path. */
export interface DiskFile {
  readonly source: string;
}

/** A project file whose content is written in the suite. */
export interface InlineFile {
  readonly text: string;
  /** Where a position in `text` stands in the suite. */
  placeAt(line: number, column: number): Place;
}

/** One step of a test. It may change the project, then refresh models, then ask a resolver. */
export interface Step {
  /** These keys lead to the test or step in the suite's YAML. */
  readonly keys: Keys;
  readonly place: Place;
  readonly change?: Change | undefined;
  /** The rows that each of these incremental models holds from here on, as if earlier runs had written them. */
  readonly earlierRows?: Readonly<Record<string, Result>> | undefined;
  readonly refresh?: readonly string[] | undefined;
  readonly fullRefresh?: readonly string[] | undefined;
  readonly request?: Request | undefined;
  readonly expectation?: Expectation | undefined;
  /** Set where an override such as `duckdb on rill` has a result. */
  readonly expectationOnRill?: Expectation | undefined;
}

/** What a step changes in the project. A file or a fixture that is null is removed. */
export interface Change {
  readonly files: ReadonlyMap<string, ProjectFile | null>;
  readonly fixtures: Readonly<Record<string, Result | null>>;
  readonly now: number | undefined;
}
