// A fixture takes the place of a reader's whole call, so DuckDB never sees a misspelt option in it.
import { SluiceError } from '../../base/errors.ts';
import { didYouMean } from '../../base/text/nearest.ts';
import { toText } from '../../base/values/result.ts';
import { duckdbSyntax, quoteString } from '../../sql/syntax.ts';
import type { DuckDbDatabase } from './database.ts';

/** Listing DuckDB's functions is slow, and gives the same in every database. */
const optionsByReader = new Map<string, readonly string[]>();

/** Throws for an option that the reader lacks. A reader from an extension that is not loaded passes. */
export async function checkReaderOptions(
  database: DuckDbDatabase,
  reader: string,
  options: readonly string[],
): Promise<void> {
  const known = optionsByReader.get(reader) ?? (await listOptions(database, reader));
  // Another database may load the extension that this one lacks.
  if (known.length > 0) optionsByReader.set(reader, known);
  const unknown = options.find((option) => !known.includes(option.toLowerCase()));
  if (known.length === 0 || unknown === undefined) return;
  const message = `${reader} has no option "${unknown}"${didYouMean(unknown, known)}`;
  throw new SluiceError('query', message, { code: 'unknown_option' });
}

async function listOptions(database: DuckDbDatabase, reader: string): Promise<string[]> {
  const name = quoteString(reader.toLowerCase(), duckdbSyntax);
  const sql = `SELECT DISTINCT unnest(parameters) FROM duckdb_functions() WHERE function_name = ${name}`;
  const { rows } = await database.borrowed((session) => session.query(sql));
  return rows.flat().map(toText);
}
