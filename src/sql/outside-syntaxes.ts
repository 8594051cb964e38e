// How the databases that Sluice reads from write strings, names and comments.
import { standardSyntax, type Syntax } from './syntax.ts';

/** Holds with `standard_conforming_strings` on, which the driver sets. */
export const postgresSyntax: Syntax = {
  ...standardSyntax,
  name: 'PostgreSQL',
  backslash: 'prefixed',
  dollarQuotes: true,
  nestedComments: true,
};

/** Holds without `NO_BACKSLASH_ESCAPES` and `ANSI_QUOTES`, which the driver turns off. */
export const mysqlSyntax: Syntax = {
  ...standardSyntax,
  name: 'MySQL',
  stringQuotes: `'"`,
  nameQuotes: '`',
  backslash: 'strings',
  // Without the space, `1--1` is a subtraction.
  lineComments: ['-- ', '--\t', '--\r', '--\n', '#'],
};

export const sqliteSyntax: Syntax = { ...standardSyntax, name: 'SQLite', nameQuotes: '"`[' };

export const snowflakeSyntax: Syntax = {
  ...standardSyntax,
  name: 'Snowflake',
  backslash: 'strings',
  dollarQuotes: true,
  lineComments: ['--', '//'],
  chainsStatements: true,
};

export const bigquerySyntax: Syntax = {
  ...standardSyntax,
  name: 'BigQuery',
  stringQuotes: `'"`,
  nameQuotes: '`',
  backslash: 'strings_and_names',
  doubledQuotes: false,
  lineComments: ['--', '#'],
};

/** Athena's queries are Trino's. */
export const athenaSyntax: Syntax = { ...standardSyntax, name: 'Athena' };

/** Unlike PostgreSQL, Redshift reads a backslash in any string as an escape. */
export const redshiftSyntax: Syntax = { ...postgresSyntax, name: 'Redshift', backslash: 'strings' };

/** The syntaxes by the translator's names for their dialects. */
export const outsideSyntaxes: ReadonlyMap<string, Syntax> = new Map([
  ['postgres', postgresSyntax],
  ['mysql', mysqlSyntax],
  ['sqlite', sqliteSyntax],
  ['snowflake', snowflakeSyntax],
  ['bigquery', bigquerySyntax],
  ['trino', athenaSyntax],
  ['redshift', redshiftSyntax],
]);
