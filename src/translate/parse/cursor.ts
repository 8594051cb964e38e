import { isKeyword, nameOf, tokenize, type Token } from '../../sql/tokens.ts';
import { entry, refuse } from '../refusal.ts';
import { continuing, reserved, type Extra, type Grammar } from './grammar.ts';
import type { Name, Query } from './tree.ts';

const maxDepth = 100;
const plainEscapes = { n: '\n', t: '\t', r: '\r', '\\': '\\', "'": "'", '"': '"' };

/** A position among a statement's tokens. */
export class Cursor {
  readonly grammar: Grammar;
  private readonly sql: string;
  private readonly tokens: Token[] = [];
  private readonly readQuery: (cursor: Cursor) => Query;
  private position = 0;
  private depth = 0;

  constructor(sql: string, grammar: Grammar, readQuery: (cursor: Cursor) => Query) {
    this.sql = sql;
    this.grammar = grammar;
    this.readQuery = readQuery;
    for (const token of tokenize(sql, grammar.syntax)) {
      const { kind, text, offset } = token;
      if (token.unclosed) refuse(`a ${kind.replace('_', ' ')} that is never closed`, undefined, offset);
      if (text.includes('\0')) refuse('a NUL character', undefined, offset);
      if (/^\/\*M?!/.test(text)) refuse('a comment that holds code, /*! */,', undefined, offset);
      if (kind !== 'space' && kind !== 'comment') this.tokens.push(token);
    }
  }

  get offset(): number {
    return this.peek()?.offset ?? this.sql.trimEnd().length;
  }

  peek(ahead = 0): Token | undefined {
    return this.tokens[this.position + ahead];
  }

  next(): Token {
    const token = this.peek() ?? this.unexpected();
    this.position++;
    return token;
  }

  has(extra: Extra): boolean {
    return this.grammar.extras.includes(extra);
  }

  /** Whether these keywords and symbols, written with spaces between them, come next. */
  sees(phrase: string): boolean {
    return phrase.split(' ').every((part, ahead) => {
      const token = this.peek(ahead);
      return token?.kind === 'symbol' ? token.text === part : isKeyword(token, part);
    });
  }

  take(phrase: string): boolean {
    const found = this.sees(phrase);
    if (found) this.position += phrase.split(' ').length;
    return found;
  }

  takeOne<Phrase extends string>(...phrases: Phrase[]): Phrase | undefined {
    return phrases.find((phrase) => this.take(phrase));
  }

  expect(phrase: string): void {
    if (!this.take(phrase)) this.unexpected(phrase);
  }

  /** Whether no space parts the next token from the one before. */
  touching(): boolean {
    const before = this.peek(-1);
    return before !== undefined && before.offset + before.text.length === this.peek()?.offset;
  }

  /** The author's text from `offset` to the last token read. */
  since(offset: number): string {
    const last = this.peek(-1);
    return this.sql.slice(offset, last && last.offset + last.text.length);
  }

  list<T>(read: () => T): T[] {
    const items = [read()];
    while (this.take(',')) items.push(read());
    return items;
  }

  enclosed<T>(read: () => T): T {
    this.expect('(');
    const content = read();
    this.expect(')');
    return content;
  }

  nested<T>(read: () => T): T {
    if (++this.depth > maxDepth) this.refuse(`SQL nested over ${maxDepth} deep`);
    const content = read();
    this.depth--;
    return content;
  }

  query(): Query {
    return this.nested(() => this.readQuery(this));
  }

  seesQuery(): boolean {
    return this.sees('( SELECT') || this.sees('( WITH') || this.sees('( VALUES');
  }

  /** @param anyWord whether a reserved word can be meant as a name here */
  name(anyWord = false): Name {
    const token = this.peek();
    const text = nameOf(token);
    if (!token || !text || (!anyWord && reserved.has(token.text.toUpperCase()))) this.unexpected('a name');
    if (text.includes('\\')) this.refuse('a name with a backslash');
    return { text, quoted: this.next().kind === 'quoted_name' };
  }

  alias(): Name | undefined {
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
      return entry(escapes, found.slice(1)) ?? refuse(`the escape ${found} in a string`, undefined, offset);
    });
  }

  refuse(construct: string, advice?: string): never {
    return refuse(construct, advice, this.offset);
  }

  /** Names the construct by its leading keywords. A string is not quoted, since it may be a secret. */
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
