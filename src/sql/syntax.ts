/** How one SQL flavour writes strings, names and comments: all that a tokenizer or an escaper must know. */
export interface Syntax {
  readonly name: string;
  /** Characters that open a string. The first is the one that Sluice writes. */
  readonly stringQuotes: string;
  /** Characters that open a quoted name; `[` closes with `]`. The first is the one that Sluice writes. */
  readonly nameQuotes: string;
  /** Where a backslash escapes the next character. `prefixed`: only in `E'…'` strings. */
  readonly backslash: 'never' | 'prefixed' | 'strings' | 'strings_and_names';
  /** Whether a quote inside quotes may be doubled. Where not, it takes a backslash. */
  readonly doubledQuotes: boolean;
  readonly dollarQuotes: boolean;
  readonly lineComments: readonly string[];
  readonly nestedComments: boolean;
  /** Whether `Orders` and `orders` are different tables. */
  readonly caseSensitiveNames?: true;
  /** Whether `ARRAY JOIN`, `PREWHERE`, `SETTINGS`, `USING a, b` and `x IN table` are part of the grammar. */
  readonly columnarClauses?: true;
  /** Whether `ONLY`, `TABLE`, `PIVOT`, `DESCRIBE` and their like can name a table without quotes. */
  readonly unreservedTableWords?: true;
  /** The schemas in which a project's tables lie, where those are not `main` or `default`. */
  readonly ownSchemas?: readonly string[];
  /** Whether `LOOKUP(key, 'name')` reads the lookup of that name. */
  readonly lookupCalls?: true;
  /** Whether `->>` chains one statement to the next. Elsewhere it reads JSON. */
  readonly chainsStatements?: true;
}

export const standardSyntax: Omit<Syntax, 'name'> = {
  stringQuotes: "'",
  nameQuotes: '"',
  backslash: 'never',
  doubledQuotes: true,
  dollarQuotes: false,
  lineComments: ['--'],
  nestedComments: false,
};

export const duckdbSyntax: Syntax = {
  ...standardSyntax,
  name: 'DuckDB',
  backslash: 'prefixed',
  dollarQuotes: true,
  nestedComments: true,
};

export const clickhouseSyntax: Syntax = {
  ...standardSyntax,
  name: 'ClickHouse',
  nameQuotes: '"`',
  backslash: 'strings_and_names',
  dollarQuotes: true,
  lineComments: ['--', '# ', '#!', '//'],
  nestedComments: true,
  caseSensitiveNames: true,
  columnarClauses: true,
  unreservedTableWords: true,
};

export const metricsSqlSyntax: Syntax = {
  ...standardSyntax,
  name: 'Metrics SQL',
  nameQuotes: '"`',
  backslash: 'strings',
  lineComments: ['--', '#'],
};

function quoted(text: string, quote: string, backslashes: boolean, doubled: boolean): string {
  const close = quote === '[' ? ']' : quote;
  const body = backslashes ? text.replaceAll('\\', '\\\\') : text;
  return quote + body.replaceAll(close, () => (doubled ? close : '\\') + close) + close;
}

export function quoteString(text: string, syntax: Syntax): string {
  const backslashes = syntax.backslash === 'strings' || syntax.backslash === 'strings_and_names';
  return quoted(text, syntax.stringQuotes.charAt(0), backslashes, syntax.doubledQuotes);
}

export function quoteName(name: string, syntax: Syntax): string {
  const backslashes = syntax.backslash === 'strings_and_names';
  return quoted(name, syntax.nameQuotes.charAt(0), backslashes, syntax.doubledQuotes);
}
