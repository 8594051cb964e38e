import { SqlCursor } from '../../sql/cursor.ts';
import { isKeyword, nameOf, tokenize, type Token } from '../../sql/tokens.ts';
import { ownEntry, refuse } from '../refusal.ts';
import { continuing, reserved, type GrammarExtra, type Grammar } from './grammar.ts';
import type { Identifier, ParsedQuery, ParsedType } from './tree.ts';

const maxDepth = 100;
const plainEscapes = { n: '\n', t: '\t', r: '\r', '\\': '\\', "'": "'", '"': '"' };

/** The SQL cursor, with the names, strings and refusals of one source database's grammar. */
export class QueryCursor extends SqlCursor {
  readonly grammar: Grammar;
  readonly #sql: string;
  readonly #readQuery: (cursor: QueryCursor) => ParsedQuery;

  constructor(sql: string, grammar: Grammar, readQuery: (cursor: QueryCursor) => ParsedQuery) {
    const tokens = tokenize(sql, grammar.syntax);
    super(tokens);
    this.#sql = sql;
    this.grammar = grammar;
    this.#readQuery = readQuery;
    for (const { kind, text, offset, unclosed } of tokens) {
      if (unclosed) refuse(`a ${kind.replace('_', ' ')} that is never closed`, undefined, offset);
      if (text.includes('\0')) refuse('a NUL character', undefined, offset);
      if (/^\/\*M?!/.test(text)) refuse('a comment that holds code, /*! */,', undefined, offset);
    }
  }

  get offset(): number {
    return this.peek()?.offset ?? this.#sql.trimEnd().length;
  }

  next(): Token {
    const token = this.peek() ?? this.unexpected();
    this.advance();
    return token;
  }

  has(extra: GrammarExtra): boolean {
    return this.grammar.extras.includes(extra);
  }

  /** Whether no space parts the next token from the one before. */
  touching(): boolean {
    return this.peek()?.offset === this.endOfRead;
  }

  /** The author's text from `offset` to the last token read. */
  since(offset: number): string {
    return this.#sql.slice(offset, this.endOfRead);
  }

  protected checkDepth(depth: number): void {
    if (depth > maxDepth) this.refuse(`SQL nested over ${maxDepth} deep`);
  }

  protected failExpecting(phrase: string): never {
    return this.unexpected(phrase);
  }

  query(): ParsedQuery {
    return this.nested(() => this.#readQuery(this));
  }

  subquery(): ParsedQuery {
    return this.enclosed(() => this.query());
  }

  seesQuery(): boolean {
    return this.sees('( SELECT', '( WITH', '( VALUES');
  }

  /** Reads a name. With `anyWord`, a reserved word is a name too. */
  name(anyWord = false): Identifier {
    const token = this.peek();
    const text = nameOf(token);
    if (!token || !text || (!anyWord && reserved.has(token.text.toUpperCase()))) this.unexpected('a name');
    if (text.includes('\\')) this.refuse('a name with a backslash');
    return { text, quoted: this.next().kind === 'quoted_name' };
  }

  alias(): Identifier | undefined {
    if (this.take('AS'))
      return this.peek()?.kind === 'string' ? { text: this.string(), quoted: true } : this.name(true);
    const word = this.peek()?.text.toUpperCase() ?? '';
    return nameOf(this.peek()) && !reserved.has(word) && !continuing.has(word) ? this.name() : undefined;
  }

  string(raw = false): string {
    if (this.peek()?.kind !== 'string') this.unexpected('a string');
    if (this.peek(1)?.kind === 'string') this.refuse('adjacent strings');
    const { text, offset } = this.next();
    if (text.startsWith('$')) return text.replace(/^(\$[^$]*\$)([^]*)\1$/, '$2');
    if (raw) return text.slice(1, -1);
    const { syntax, escapes = plainEscapes } = this.grammar;
    const prefixed = /^e/i.test(text);
    const quote = text.slice(-1);
    const backslashes = prefixed || syntax.backslash.startsWith('strings');
    const special = new RegExp(`${quote}${quote}${backslashes ? '|\\\\[^]' : ''}`, 'g');
    return text.slice(prefixed ? 2 : 1, -1).replace(special, (found) => {
      if (!found.startsWith('\\')) return quote;
      return (
        ownEntry(escapes, found.slice(1)) ?? refuse(`the escape ${found} in a string`, undefined, offset)
      );
    });
  }

  refuse(construct: string, advice?: string): never {
    return refuse(construct, advice, this.offset);
  }

  /** Refuses what comes next, naming it by its keywords. A string is not shown, since it may be a secret. */
  unexpected(expected?: string): never {
    const advice = expected && `expected ${expected}`;
    const [token, after] = [this.peek(), this.peek(1)];
    if (!token) return this.refuse('a query that ends here', advice);
    if (token.kind === 'string') return this.refuse('a string in this place', advice);
    if (token.kind !== 'word') return this.refuse(`\`${token.text}\` in this place`, advice);
    const phrase = isKeyword(after, 'JOIN', 'BY', 'TO', 'NULLS', 'VIEW', 'UPDATE', 'TIES', 'SEMI', 'ANTI');
    return this.refuse(`${token.text}${phrase ? ` ${after?.text}` : ''}`.toUpperCase(), advice);
  }
}

const synonyms: Record<string, string> = { integer: 'int', numeric: 'decimal', bool: 'boolean' };

export function readType(cursor: QueryCursor): ParsedType {
  let name: string;
  if (cursor.take('DOUBLE PRECISION')) name = 'double';
  else if (cursor.take('CHARACTER VARYING')) name = 'varchar';
  else name = cursor.name().text.toLowerCase();
  if (name.endsWith('signed')) cursor.takeOne('INTEGER', 'INT');
  const [size, scale] = cursor.sees('(') ? cursor.enclosed(() => cursor.list(() => readCount(cursor))) : [];
  if (cursor.take('WITH TIME ZONE')) name += 'tz';
  else cursor.take('WITHOUT TIME ZONE');
  return { name: ownEntry(synonyms, name) ?? name, size, scale };
}

export function readCount(cursor: QueryCursor): number {
  if (!/^\d{1,9}$/.test(cursor.peek()?.text ?? '')) cursor.unexpected('a whole number');
  return Number(cursor.next().text);
}
