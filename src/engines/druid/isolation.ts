// Rewrites a test's statement so that it reads the test's own tables, under the names that the project gives them.
import { SluiceError } from '../../base/errors.ts';
import { replaceTokens } from '../../connectors/statements.ts';
import { quoteName, quoteString } from '../../sql/syntax.ts';
import { tableReferences, type TableReference } from '../../sql/table-references.ts';
import { isKeyword, significantTokens, type Token } from '../../sql/tokens.ts';
import { druidSyntax } from './syntax.ts';

export interface OwnNames {
  /** The name on the server for each of the project's. */
  readonly tables: ReadonlyMap<string, string>;
  readonly isEmpty: (table: string) => boolean;
  /** Any other table is looked for under this prefix, where Druid does not find it. */
  readonly prefix: string;
}

const afterTable = `WHERE GROUP HAVING WINDOW ORDER LIMIT OFFSET FETCH UNION INTERSECT EXCEPT ON USING
  JOIN INNER LEFT RIGHT FULL CROSS NATURAL`.split(/\s+/);

/** The system tables that list tables, each with the column of the table's name and then the others that it keeps. */
const listings = new Map([
  ['INFORMATION_SCHEMA.TABLES', ['TABLE_NAME', 'TABLE_CATALOG', 'TABLE_SCHEMA', 'TABLE_TYPE']],
  [
    'INFORMATION_SCHEMA.COLUMNS',
    [
      'TABLE_NAME',
      'TABLE_CATALOG',
      'TABLE_SCHEMA',
      'COLUMN_NAME',
      'ORDINAL_POSITION',
      'IS_NULLABLE',
      'DATA_TYPE',
    ],
  ],
  ['sys.segments', ['datasource', 'size', 'is_active']],
]);

const name = (text: string) => quoteName(text, druidSyntax);
const string = (text: string) => quoteString(text, druidSyntax);

/** The lookups that a statement reads, in a call of LOOKUP or as `lookup.name`. */
export function lookupsIn(sql: string): string[] {
  const isLookup = ({ offset, qualifiers }: TableReference) =>
    sql[offset] === "'" || qualifiers[0] === 'lookup';
  return tableReferences(sql, druidSyntax).flatMap((reference) =>
    isLookup(reference) ? reference.name : [],
  );
}

export function isolate(sql: string, own: OwnNames): string {
  const tokens = significantTokens(sql, druidSyntax);
  if (tokens.some((token) => isKeyword(token, 'TABLE'))) throw sharedError('TABLE(…)');
  const references = tableReferences(sql, druidSyntax);
  const calls = tokens.filter(
    (token, at) => /^"?lookup"?$/i.test(token.text) && tokens[at + 1]?.text === '(',
  );
  if (calls.length > references.filter(({ offset }) => sql[offset] === "'").length)
    throw sharedError('a lookup whose name is not plain text');
  const replacements = new Map<Token, string>();
  for (const reference of references) {
    const first = tokens.findIndex(({ offset }) => offset === reference.offset);
    const end = first + 2 * reference.qualifiers.length + 1;
    const [start, ...rest] = tokens.slice(first, end);
    if (!start) continue;
    for (const token of rest) replacements.set(token, '');
    // Without an alias, a column could no longer be qualified by its table's name.
    const alias = startsAlias(tokens[end]) ? '' : ` AS ${name(reference.name)}`;
    const isCall = start.kind === 'string';
    replacements.set(start, isCall ? string(storedName(reference, own)) : relation(reference, own) + alias);
  }
  return replaceTokens(sql, replacements);
}

function startsAlias(token: Token | undefined): boolean {
  return token?.kind === 'quoted_name' || (token?.kind === 'word' && !isKeyword(token, ...afterTable));
}

function storedName(reference: TableReference, { tables, prefix }: OwnNames): string {
  return tables.get(reference.name) ?? prefix + reference.name;
}

function relation(reference: TableReference, own: OwnNames): string {
  const schema = reference.qualifiers.join('.').replace(/^druid\./, '');
  const stored = name(storedName(reference, own));
  if (schema === 'lookup') return `lookup.${stored}`;
  const listing = listings.get(`${schema}.${reference.name}`);
  if (listing) return ownRows(`${schema}.${reference.name}`, listing, own);
  if (schema !== '' && schema !== 'druid') throw sharedError(`${schema}.${reference.name}`);
  // The one row that stands for an empty fixture is at the epoch.
  return own.isEmpty(reference.name)
    ? `(SELECT * FROM ${stored} WHERE __time > MILLIS_TO_TIMESTAMP(0))`
    : stored;
}

function ownRows(listing: string, [table = '', ...others]: readonly string[], { tables }: OwnNames): string {
  const pairs = [...tables].map(([own, stored]) => `WHEN ${string(stored)} THEN ${string(own)}`);
  const ownName = pairs.length === 0 ? name(table) : `CASE ${name(table)} ${pairs.join(' ')} END`;
  const isOwn =
    [...tables.values()].map((stored) => `${name(table)} = ${string(stored)}`).join(' OR ') || 'FALSE';
  return `(SELECT CAST(${ownName} AS VARCHAR) AS ${name(table)}, ${others.map(name).join(', ')} FROM ${listing} WHERE ${isOwn})`;
}

function sharedError(what: string): SluiceError {
  return new SluiceError('unavailable', `a test on Druid reads only its own fixtures, and so not ${what}`);
}
