import { messageOf, valueAt, type YamlFile } from '../../../src/base/index.ts';
import type { Expectation, ExpectedRow, Keys, SuiteFormat } from './expectation.ts';
import { parseBoolean } from './written.ts';
import { problemAt, readWritten, readCsvText } from './read-yaml.ts';

/** Finds the result that applies on `duckdb` or `duckdb on rill`: its override, else its engine's, else the test's own. */
export function resultKeys(file: YamlFile, test: Keys, engine: string): Keys {
  const overrides = [engine, engine.replace(/ on .*/, '')].map((key) => [
    ...test,
    'overrides',
    key,
    'result',
  ]);
  return overrides.find((keys) => valueAt(file.data, keys) !== undefined) ?? [...test, 'result'];
}

/**
 * @param keys lead to the `result` mapping or, in Rill's format, to the test
 * @throws SluiceError if the result is not of a shape that could ever hold
 */
export function readExpectation(file: YamlFile, keys: Keys, format: SuiteFormat): Expectation | undefined {
  if (format === 'rill') return readRillExpectation(file, keys);
  if (valueAt(file.data, keys) == null) return undefined;
  const at = (key: string) => [...keys, key];
  const expectation = {
    place: file.placeOf(keys),
    csv: readCsvText(file, at('csv')),
    rows: readRows(file, at('rows')),
    error: readText(file, at('error')),
    errorMatches: readPattern(file, at('error_matches')),
    ordered: readSwitch(file, at('ordered')),
    tolerance: readTolerance(file, at('tolerance')),
    absoluteTolerance: readAbsoluteTolerance(file, at('absolute_tolerance')),
    columns: readNames(file, at('columns')),
    table: readText(file, at('table')),
    crossCheck: readSwitch(file, at('cross_check')),
  };
  if (
    (expectation.csv ?? expectation.rows) &&
    (expectation.error ?? expectation.errorMatches) !== undefined
  ) {
    throw problemAt(file, keys, 'a result has either rows or an error, not both');
  }
  return expectation;
}

/** To Rill, an empty text is the same as none. */
function readRillExpectation(file: YamlFile, test: Keys): Expectation {
  const placeOf = (key: string) => file.placeOf([...test, key]);
  const error = readText(file, [...test, 'error_contains']);
  if (error) return { place: placeOf('error_contains'), error };
  const csv = readCsvText(file, [...test, 'result_csv']);
  const rows = readRows(file, [...test, 'result']) ?? [];
  if (!csv) return { place: placeOf('result'), rows, byRill: true };
  return {
    place: placeOf('result_csv'),
    csv,
    rows: rows.length > 0 ? rows : undefined,
    byRill: true,
    emptyMatchesBlank: true,
  };
}

function readRows(file: YamlFile, keys: Keys): ExpectedRow[] | undefined {
  const rows = readWritten(file, keys);
  if (rows.kind === 'null' || (rows.kind === 'scalar' && rows.text.trim() === '')) return undefined;
  if (rows.kind !== 'list')
    throw problemAt(file, keys, `"${keys.at(-1)}" must be a list of mappings, or [] for no rows`);
  return rows.items.map((row, index) => {
    if (row.kind !== 'map')
      throw problemAt(file, [...keys, index], 'a row must be a mapping of column to value');
    return { place: file.placeOf([...keys, index]), cells: row.entries };
  });
}

/** A block's last line break is no part of the text. */
function readText(file: YamlFile, keys: Keys): string | undefined {
  if (valueAt(file.data, keys) == null) return undefined;
  return file.textAt(keys).text.replace(/\n+$/, '');
}

function readPattern(file: YamlFile, keys: Keys): RegExp | undefined {
  const source = readText(file, keys);
  try {
    return source === undefined ? undefined : new RegExp(source);
  } catch (error) {
    throw problemAt(file, keys, `"error_matches" is not a regular expression (${messageOf(error)})`);
  }
}

function readSwitch(file: YamlFile, keys: Keys): boolean | undefined {
  const text = readText(file, keys);
  if (text === undefined) return undefined;
  const value = parseBoolean(text.replace(/^(?:yes|on)$/i, 'true').replace(/^(?:no|off)$/i, 'false'));
  if (value === undefined) throw problemAt(file, keys, `"${keys.at(-1)}" must be true or false`);
  return value;
}

function readNames(file: YamlFile, keys: Keys): string[] | undefined {
  const names = valueAt(file.data, keys);
  return Array.isArray(names) ? names.map((_, index) => file.textAt([...keys, index]).text) : undefined;
}

function readAbsoluteTolerance(file: YamlFile, keys: Keys): number | undefined {
  const value = valueAt(file.data, keys);
  if (value == null) return undefined;
  if (typeof value === 'number' && value >= 0 && Number.isFinite(value)) return value;
  throw problemAt(file, keys, '"absolute_tolerance" is a number from 0 up, such as 0.01');
}

function readTolerance(file: YamlFile, keys: Keys): number | undefined {
  const value = valueAt(file.data, keys);
  if (value == null) return undefined;
  if (typeof value === 'number' && value >= 0 && value < 1) return value;
  throw problemAt(file, keys, '"tolerance" is a share of the value, from 0 to below 1, such as 0.01 for 1%');
}
