import { dirname } from 'node:path';
import { distance } from 'fastest-levenshtein';
import { SluiceError, valueAt } from '../../../src/base/index.ts';
import type { Result, YamlFile } from '../../../src/base/index.ts';
import type { FixtureTable } from '../../../src/index.ts';
import { problemAt, type Keys } from '../../compare/index.ts';
import { declaredColumns, readFixture } from '../../fixtures/read-fixture.ts';
import type { DeclaredColumns } from '../../fixtures/table.ts';
import type { Warning } from '../suite.ts';

/** A fixture as it stands after the suite or a step gave it. */
export interface ReadFixture {
  readonly table: FixtureTable;
  /** Its own `columns`, or else those of the fixture that it replaced. */
  readonly declared: DeclaredColumns;
}

/** Fixtures by their names as written. */
export type ReadFixtures = Readonly<Record<string, ReadFixture>>;

export function tablesOf(fixtures: ReadFixtures): Record<string, Result> {
  return Object.fromEntries(Object.entries(fixtures).map(([name, { table }]) => [name, table]));
}

/** Reads a suite's fixtures, and gathers warnings about them. */
export class FixtureReader {
  readonly warnings: Warning[] = [];
  readonly #file: YamlFile;
  readonly #timeLimit: number;
  readonly #tables = new Map<string, Promise<Result>>();

  /** @param timeLimit the milliseconds that one fixture may take to read */
  constructor(file: YamlFile, timeLimit: number) {
    this.#file = file;
    this.#timeLimit = timeLimit;
  }

  /** Reads the mapping of fixtures at `keys`. For a step, `earlier` holds those that it may replace. */
  async read(keys: Keys, earlier: ReadFixtures = {}): Promise<ReadFixtures> {
    const entries: [string, ReadFixture][] = [];
    for (const name of this.#file.keysAt(keys)) {
      const at = [...keys, name];
      if (valueAt(this.#file.data, at) === null) continue;
      const twin = entries.find(([other]) => other.toLowerCase() === name.toLowerCase())?.[0];
      if (twin)
        throw problemAt(
          this.#file,
          at,
          `the fixtures "${twin}" and "${name}" name the same table, since case is ignored`,
        );
      const before = Object.hasOwn(earlier, name) ? earlier[name] : undefined;
      const fixture = await this.#readOne(at, before);
      // A copy would parse the rows of a large file, which are otherwise read only if an engine needs them.
      Object.assign(fixture.table, { place: this.#file.placeOf(at) });
      this.#warnOfSlips(at, fixture);
      entries.push([name, fixture]);
    }
    return Object.fromEntries(entries);
  }

  async #readOne(keys: Keys, before: ReadFixture | undefined): Promise<ReadFixture> {
    const own = declaredColumns(this.#file, keys);
    if (!before || own.size > 0) return { table: await this.#table(keys, own), declared: own };

    const { declared, table } = before;
    const rows = valueAt(this.#file.data, [...keys, 'rows']);
    if (Array.isArray(rows) && rows.length === 0)
      return { table: { columns: table.columns, rows: [] }, declared };
    try {
      return { table: withEarlierTypes(await this.#table(keys, declared), declared, table), declared };
    } catch (error) {
      if (!(error instanceof SluiceError) || declared.size === 0) throw error;
      // A step may show what happens when a source changes its type, so rows that do not fit keep their own.
      const asWritten = await this.#table(keys, own);
      this.#warn(
        keys,
        `these rows do not fit the fixture's earlier columns, so their types are inferred: ${error.message}`,
      );
      return { table: asWritten, declared: own };
    }
  }

  /** A step is read for each engine, and all of them must get the same rows, even from `random()`. */
  #table(keys: Keys, declared: DeclaredColumns): Promise<Result> {
    const identity = JSON.stringify([keys, [...declared]]);
    const table =
      this.#tables.get(identity) ??
      readFixture(this.#file, keys, {
        suiteFolder: dirname(this.#file.path),
        timeLimit: this.#timeLimit,
        declared,
        warn: (message) => this.#warn(keys, message),
      });
    this.#tables.set(identity, table);
    return table;
  }

  #warnOfSlips(keys: Keys, { table, declared }: ReadFixture): void {
    // The rows of a large file are not worth parsing for this.
    if (table.csv) return;
    const others = table.columns.map(({ name }) => name).filter((name) => !declared.has(name));
    for (const [index, { name }] of table.columns.entries()) {
      // A declared column that the data lacks is NULL, which would hide a slip in its name.
      const meant =
        name.length >= 5 && declared.has(name) && others.find((other) => distance(name, other) <= 2);
      if (meant && table.rows.every((row) => row[index] === null))
        this.#warn(
          [...keys, 'columns', name],
          `the fixture has no values for "${name}"; did you mean "${meant}"?`,
        );
    }
  }

  #warn(keys: Keys, message: string): void {
    const place = this.#file.placeOf(keys);
    const isKnown = this.warnings.some((each) => each.message === message && each.place.line === place.line);
    if (!isKnown) this.warnings.push({ message, place });
  }
}

/** A column with no values says nothing about its type, so it keeps the one that it had. */
function withEarlierTypes(table: FixtureTable, declared: DeclaredColumns, before: Result): Result {
  if (table.csv) return table;
  const columns = table.columns.map((column, index) => {
    const isUntyped =
      column.type.kind === 'string' &&
      !declared.get(column.name) &&
      table.rows.every((row) => row[index] === null);
    return (isUntyped && before.columns.find(({ name }) => name === column.name)) || column;
  });
  return { columns, rows: table.rows };
}
