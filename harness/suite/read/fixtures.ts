import { dirname } from 'node:path';
import { distance } from 'fastest-levenshtein';
import { Decimal, SluiceError, toText, valueAt } from '../../../src/base/index.ts';
import type { LogicalType, Result, Value, YamlFile } from '../../../src/base/index.ts';
import { problemAt, type Keys } from '../../compare/index.ts';
import { digitsOf } from '../../compare/match/numbers.ts';
import { declaredColumns, readFixture } from '../../fixtures/read-fixture.ts';
import type { DeclaredColumns } from '../../fixtures/table.ts';
import type { Warning } from '../suite.ts';

/** A fixture as it stands after the suite or a step gave it. */
export interface ReadFixture {
  readonly table: Result;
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
      this.#warnOfSlips(at, fixture);
      if (before) this.#warnOfRounding(at, before.table, fixture.table);
      entries.push([name, fixture]);
    }
    return Object.fromEntries(entries);
  }

  async #readOne(keys: Keys, before: ReadFixture | undefined): Promise<ReadFixture> {
    const file = this.#file;
    const read = (declared: DeclaredColumns) =>
      readFixture(file, keys, { suiteFolder: dirname(file.path), timeLimit: this.#timeLimit, declared });
    const own = declaredColumns(file, keys);
    if (!before || own.size > 0) return { table: await read(own), declared: own };

    const { declared, table } = before;
    const rows = valueAt(file.data, [...keys, 'rows']);
    if (Array.isArray(rows) && rows.length === 0)
      return { table: { columns: table.columns, rows: [] }, declared };
    try {
      return { table: await read(declared), declared };
    } catch (error) {
      if (!(error instanceof SluiceError) || declared.size === 0) throw error;
      // A step may show what happens when a source changes its type, so rows that do not fit keep their own.
      const asWritten = await read(own);
      this.#warn(
        keys,
        `these rows do not fit the fixture's earlier columns, so their types are inferred: ${error.message}`,
      );
      return { table: asWritten, declared: own };
    }
  }

  #warnOfSlips(keys: Keys, { table, declared }: ReadFixture): void {
    // The rows of a large file are not worth parsing for this.
    if ('csv' in table) return;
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
    const spoilt =
      valueAt(this.#file.data, [...keys, 'rows']) === undefined && columnUnderUnits(table, declared);
    if (spoilt) {
      const advice = 'remove the row, or declare the column as string';
      this.#warn(
        keys,
        `the first row looks like a row of units, which turns the numbers in "${spoilt}" into text; ${advice}`,
      );
    }
  }

  /** An incremental model keeps the types of its first rows, and casts later rows to them. */
  #warnOfRounding(keys: Keys, before: Result, after: Result): void {
    for (const [index, { name }] of after.columns.entries()) {
      const type = before.columns.find((column) => column.name === name)?.type;
      const value =
        type && after.rows.map((row) => row[index] ?? null).find((each) => isRoundedBy(type, each));
      if (!type || value === undefined) continue;
      const risk = `an incremental model would round ${toText(value)} to fit the earlier ${type.kind} column "${name}"`;
      this.#warn(keys, `${risk}; declare a wider type in the first fixture's \`columns\``);
    }
  }

  #warn(keys: Keys, message: string): void {
    this.warnings.push({ message, place: this.#file.placeOf(keys) });
  }
}

/** Finds a column that holds only numbers below a first row which holds nothing but words, such as `kg`. */
function columnUnderUnits({ columns, rows }: Result, declared: DeclaredColumns): string | undefined {
  const [first, ...body] = rows;
  const isNumber = (value: Value | undefined) =>
    typeof value === 'string' && /^\s*-?\d[\d.,]*\s*$/.test(value);
  if (!first || !first.every((cell) => cell === null || (typeof cell === 'string' && !/^\s*-?\d/.test(cell))))
    return undefined;
  return columns.find(({ name }, index) => {
    if (declared.get(name) || first[index] === null) return false;
    const values = body.map((row) => row[index]).filter((value) => value !== null);
    return values.length > 0 && values.every(isNumber);
  })?.name;
}

function isRoundedBy(type: LogicalType, value: Value): boolean {
  if (type.kind === 'date') return typeof value === 'string' && /^\d{4}-\d\d-\d\dT(?!00:00:00Z)/.test(value);
  if (typeof value !== 'number' && !(value instanceof Decimal)) return false;
  const scale = type.kind === 'integer' ? 0 : type.kind === 'decimal' ? type.scale : Infinity;
  return (digitsOf(value).split('.')[1]?.length ?? 0) > scale;
}
