import type { Syntax } from './syntax.ts';

export type TokenKind = 'space' | 'comment' | 'string' | 'quoted_name' | 'number' | 'word' | 'symbol';

export interface Token {
  readonly kind: TokenKind;
  /** The text exactly as written, quotes included. Joined, the tokens of a statement give the statement. */
  readonly text: string;
  readonly offset: number;
  /** Set on a string, name or comment that is still open where the statement ends. */
  readonly unclosed?: true;
  /** Set on a quoted name that holds a backslash, in a flavour where a backslash escapes. */
  readonly escaped?: true;
}

type Span = readonly [kind: TokenKind, end: number | undefined];

const space = /\s+/y;
const number = /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/iy;
const word = /[a-z_\u0080-\uffff][\w$\u0080-\uffff]*/iy;
const symbol = /::|<=|>=|<>|!=|==|\|\||->>|->|:=|=>|[^]/y;
const dollarTag = /\$(?:[a-z_\u0080-\uffff][\w\u0080-\uffff]*)?\$/iy;
const restOfLine = /[^\n]*/y;

/** Splits any text into tokens. It never fails: what it does not know is a one-character symbol. */
export function tokenize(sql: string, syntax: Syntax): Token[] {
  const tokens: Token[] = [];
  for (let offset = 0; offset < sql.length;) {
    const [kind, end] = spanAt(sql, offset, syntax);
    const text = sql.slice(offset, end);
    const escaped = kind === 'quoted_name' && syntax.backslash === 'strings_and_names' && text.includes('\\');
    if (end === undefined) tokens.push({ kind, text, offset, unclosed: true });
    else tokens.push(escaped ? { kind, text, offset, escaped } : { kind, text, offset });
    offset += text.length;
  }
  return tokens;
}

/** Whether a token carries meaning, which a space or a comment does not. */
export function isSignificant(token: Token): boolean {
  return token.kind !== 'space' && token.kind !== 'comment';
}

export function significantTokens(sql: string, syntax: Syntax): Token[] {
  return tokenize(sql, syntax).filter(isSignificant);
}

export function isKeyword(token: Token | undefined, ...keywords: readonly string[]): boolean {
  return token?.kind === 'word' && keywords.includes(token.text.toUpperCase());
}

export function nameOf(token: Token | undefined): string | undefined {
  if (token?.kind === 'word') return token.text;
  if (token?.kind !== 'quoted_name' || token.unclosed) return undefined;
  const [body, close] = [token.text.slice(1, -1), token.text.slice(-1)];
  return token.escaped ? unescaped(body, close) : body.replaceAll(close + close, close);
}

function spanAt(sql: string, at: number, syntax: Syntax): Span {
  const char = sql.charAt(at);
  for (const start of syntax.lineComments) {
    if (sql.startsWith(start, at)) return ['comment', matchEnd(restOfLine, sql, at)];
  }
  if (sql.startsWith('/*', at)) return ['comment', commentEnd(sql, at, syntax.nestedComments)];
  if (syntax.stringQuotes.includes(char)) {
    return ['string', quoteEnd(sql, at, syntax.backslash.startsWith('strings'), syntax.doubledQuotes)];
  }
  if (syntax.nameQuotes.includes(char)) {
    return ['quoted_name', quoteEnd(sql, at, syntax.backslash === 'strings_and_names', syntax.doubledQuotes)];
  }
  if (syntax.backslash === 'prefixed' && (char === 'e' || char === 'E') && sql[at + 1] === "'") {
    return ['string', quoteEnd(sql, at + 1, true, true)];
  }
  const tagEnd = char === '$' && syntax.dollarQuotes ? matchEnd(dollarTag, sql, at) : undefined;
  if (tagEnd !== undefined) {
    const close = sql.indexOf(sql.slice(at, tagEnd), tagEnd);
    return ['string', close < 0 ? undefined : close + tagEnd - at];
  }

  let end = matchEnd(space, sql, at);
  if (end !== undefined) return ['space', end];
  if ((end = matchEnd(number, sql, at)) !== undefined) return ['number', end];
  if ((end = matchEnd(word, sql, at)) !== undefined) return ['word', end];
  return ['symbol', matchEnd(symbol, sql, at)];
}

function matchEnd(pattern: RegExp, sql: string, start: number): number | undefined {
  pattern.lastIndex = start;
  return pattern.test(sql) ? pattern.lastIndex : undefined;
}

function quoteEnd(sql: string, start: number, backslashes: boolean, doubled: boolean): number | undefined {
  const close = sql[start] === '[' ? ']' : sql[start];
  for (let at = start + 1; at < sql.length; at++) {
    if (backslashes && sql[at] === '\\') at++;
    else if (sql[at] === close && doubled && sql[at + 1] === close) at++;
    else if (sql[at] === close) return at + 1;
  }
  return undefined;
}

function commentEnd(sql: string, start: number, nested: boolean): number | undefined {
  let depth = 1;
  for (let at = start + 2; at < sql.length; at++) {
    if (sql.startsWith('*/', at)) {
      if (--depth === 0) return at + 2;
      at++;
    } else if (nested && sql.startsWith('/*', at)) {
      depth++;
      at++;
    }
  }
  return undefined;
}

const controls: Readonly<Record<string, string>> = {
  '0': '\0',
  a: '\x07',
  b: '\b',
  e: '\x1b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
};

/** Decodes the text between a pair of quotes, as ClickHouse does. A backslash that escapes nothing is kept. */
export function unescaped(body: string, quote: string): string {
  const escape = new RegExp(String.raw`((?:\\x[\da-fA-F]{2})+)|\\([^])|${quote}${quote}`, 'g');
  return body.replace(escape, (whole, bytes?: string, char?: string) => {
    if (bytes) return Buffer.from(bytes.replaceAll('\\x', ''), 'hex').toString();
    if (char === undefined) return quote;
    if (char === 'N') return '';
    return controls[char] ?? (/[\\'"`/=]/.test(char) || char < ' ' ? char : whole);
  });
}

/** Whether the text ends in a comment that would take in whatever is written after it. */
export function endsInComment(sql: string, syntax: Syntax): boolean {
  return tokenize(`${sql})`, syntax).at(-1)?.kind === 'comment';
}
