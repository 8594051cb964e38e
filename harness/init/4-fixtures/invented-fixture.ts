import type { ExternalSource } from '../1-sources/external-sources.ts';
import { buildFixture, type GeneratedFixture } from './build-fixture.ts';
import { tableRows } from './table-rows.ts';
import { inferKind } from '../2-analysis/infer-kind.ts';
import type { GeneratedRows } from '../3-rows/generate-rows.ts';
import type { SourceField, SourceTable } from '../2-analysis/source-table.ts';
import type { ScratchProject } from '../scratch-project.ts';

/** A fixture of generated rows for one external source. */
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
  const notes = new Map(fields.map((field) => [field.name, noteOn(field)]));
  return buildFixture(
    external,
    tableRows(table, fields, generated),
    `Made up, in place of ${external.origin}.`,
    notes,
    scratch,
  );
}

function noteOn(field: SourceField): string {
  const { guess, kind } = inferKind(field);
  const family = kind === 'date' || kind === 'timestamp' ? 'time' : 'number';
  const guesses: string[] = [];
  if (!field.shape && guess !== 'none') guesses.push(guess === 'all' ? 'the type' : `the kind of ${family}`);
  if (field.otherTables.length > 0)
    guesses.push(`the table (it may be in ${field.otherTables.join(' or ')})`);
  return guesses.length > 0 ? `guessed: ${guesses.join(', and ')}` : '';
}
