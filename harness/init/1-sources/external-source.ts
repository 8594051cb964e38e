import type { Column, Result } from '../../../src/base/index.ts';
import type { Model, OutsideRead, Resource } from '../../../src/index.ts';

/** A table whose rows come from no other model. Unless its rows are known, it needs a fixture. */
export interface ExternalSource {
  readonly name: string;
  /** The model that the fixture replaces. It is undefined for a read, and for a table that no model makes. */
  readonly model: Model | undefined;
  /** The file or the outside table that the fixture stands in for, and what reads it. */
  readonly read?: OutsideRead | undefined;
  readonly readers?: readonly Resource[] | undefined;
  /** Its first rows, if the project can make them offline or `--sample` has read them. */
  readonly knownRows?: Result | undefined;
  /** The rows of the fixture that the suite already has for it. The project may read more columns. */
  readonly existingRows?: Result | undefined;
  /** Its columns in production, where a file that is at hand or the SQL itself tells them. */
  readonly storedColumns?: readonly Column[] | undefined;
  /** Where its data lives, in words for the fixture's comment. */
  readonly origin?: string | undefined;
}

export const knownRowLimit = 1000;
