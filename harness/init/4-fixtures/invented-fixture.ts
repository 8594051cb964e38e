import type { Result } from '../../../src/base/index.ts';
import type { ExternalSource } from '../1-sources/external-source.ts';
import { inferKind, isTime } from '../2-analysis/infer-kind.ts';
import type { SourceField, SourceTable } from '../2-analysis/source-table.ts';
import type { GeneratedRows } from '../3-rows/generate-rows.ts';
import type { ScratchProject } from '../scratch-project.ts';
import { buildFixture, portableResult, type GeneratedFixture } from './build-fixture.ts';
import { tableRows } from './table-rows.ts';

export function inventedFixture(
  external: ExternalSource,
  table: SourceTable,
  tables: readonly SourceTable[],
  generated: GeneratedRows,
  scratch: ScratchProject,
): GeneratedFixture {
  // Tables that a UNION of `SELECT *` combines must have their columns in the same order.
  const order = [...new Set(tables.flatMap(({ fields }) => [...fields.keys()]))];
  const fields = order.flatMap((key) => table.fields.get(key) ?? []);
  const comment = `Made-up rows, in place of ${external.origin}.`;
  return buildFixture(external, tableRows(table, fields, generated), comment, notesOn(fields), scratch);
}

/** Makes the columns that the project reads and a suite's fixture lacks, with a value for each of its rows. */
export function addedColumns(name: string, table: SourceTable, generated: GeneratedRows): GeneratedFixture[] {
  const fields = [...table.fields.values()].filter(({ isKnown }) => !isKnown);
  if (fields.length === 0) return [];
  const { columns, rows } = portableResult(tableRows(table, fields, generated));
  const result = {
    columns,
    rows: (table.knownRows?.rows ?? []).map((_, at) => rows[at % rows.length] ?? []),
  };
  return [{ name, comment: '', result, notes: notesOn(fields), files: {}, isAddition: true }];
}

function notesOn(fields: readonly SourceField[]): GeneratedFixture['notes'] {
  return new Map(fields.map((field) => [field.name, noteOn(field)]));
}

// Which functions and operators give another answer for another type. A column that is only selected,
// grouped, counted or matched gives the same whatever it is.
const ignoresType = /^(count|uniq|approx_count|any|first|last|coalesce|ifnull|lag|lead)/;
const tellsNumbersApart = /^(\/|%|mod|intdiv|divide|\|\||concat)/;
const tellsTimesApart = /^([<+-]|date_?(add|diff|sub)|epoch|timezone|strftime|formatdatetime)/;

function noteOn(field: SourceField): string {
  const { guess, kind } = inferKind(field);
  const uses = field.shape ? [] : [...field.uses];
  const [family, tellsApart] = isTime(kind) ? ['time', tellsTimesApart] : ['number', tellsNumbersApart];
  const guesses: string[] = [];
  if (guess === 'all' && uses.some((use) => !ignoresType.test(use))) guesses.push('the type');
  if (guess === 'detail' && uses.some((use) => tellsApart.test(use)))
    guesses.push(`which kind of ${family} it is`);
  if (field.otherTables.length > 0)
    guesses.push(`its table (it may instead be in ${field.otherTables.join(' or ')})`);
  return guesses.length > 0 ? `guessed: ${guesses.join(', and ')}` : '';
}

/** The tables of a suite's own fixtures, with the generated ones and the added columns. */
export function withFixtures(
  given: Readonly<Record<string, Result>>,
  fixtures: readonly GeneratedFixture[],
): Record<string, Result> {
  const entries = fixtures.map(({ name, result, isAddition }): [string, Result] => {
    const before = isAddition ? given[name] : undefined;
    if (!before) return [name, result];
    const rows = before.rows.map((row, at) => [...row, ...(result.rows[at] ?? [])]);
    return [name, { columns: [...before.columns, ...result.columns], rows }];
  });
  return { ...given, ...Object.fromEntries(entries) };
}
