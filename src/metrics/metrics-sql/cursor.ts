import type { SluiceError } from '../../base/errors.ts';
import { metricsSqlSyntax } from '../../sql/syntax.ts';
import { isKeyword, nameOf, tokenize, type Token } from '../../sql/tokens.ts';
import { maxFilterDepth } from '../limits.ts';
import { metricsSqlError } from './error.ts';
import type { Name } from './tree.ts';

/** Words that must be quoted to be names. Few, since fields are often called `count`, `date` or `offset`. */
const reserved =
  'SELECT FROM WHERE GROUP HAVING ORDER LIMIT AS AND OR NOT IN IS LIKE BETWEEN CASE EXISTS'.split(' ');

const unclosedThings: Partial<Record<Token['kind'], string>> = { string: 'string', comment: 'comment' };

/** A place in the tokens of one statement. */
export class Cursor {
  readonly #sql: string;
  readonly #tokens: readonly Token[];
  #index = 0;
  #depth = 0;

  constructor(sql: string) {
    this.#sql = sql;
    const tokens = tokenize(sql, metricsSqlSyntax);
    this.#tokens = tokens.filter((token) => token.kind !== 'space' && token.kind !== 'comment');
    const last = tokens.at(-1);
    if (last?.unclosed)
      throw this.error(`this ${unclosedThings[last.kind] ?? 'name'} is never closed`, last.offset);
  }

  /** The offset of the next token, or else just past the last. */
  get at(): number {
    const last = this.#tokens.at(-1);
    return this.peek()?.offset ?? (last ? last.offset + last.text.length : 0);
  }

  peek(ahead = 0): Token | undefined {
    return this.#tokens[this.#index + ahead];
  }

  advance(): void {
    this.#index++;
  }

  /** Whether the next token is one of these symbols or upper-case keywords. */
  sees(...texts: readonly string[]): boolean {
    const token = this.peek();
    return token?.kind === 'symbol' ? texts.includes(token.text) : isKeyword(token, ...texts);
  }

  take(...texts: readonly string[]): boolean {
    const seen = this.sees(...texts);
    if (seen) this.advance();
    return seen;
  }

  expect(text: string): void {
    if (!this.take(text)) throw this.expected(`"${text}"`);
  }

  takeName(): Name | undefined {
    const { at } = this;
    const name = this.sees(...reserved) ? undefined : nameOf(this.peek());
    if (name === undefined) return undefined;
    this.advance();
    return { kind: 'name', name, at };
  }

  /** One or more, between commas. */
  list<Item>(parse: (cursor: Cursor) => Item): Item[] {
    const items = [parse(this)];
    while (this.take(',')) items.push(parse(this));
    return items;
  }

  /** All recursion passes through here, so no input can overflow the stack. */
  parenthesized<Inside>(parse: (cursor: Cursor) => Inside): Inside {
    if (++this.#depth > maxFilterDepth) {
      const problem = `parentheses are nested past the limit of ${maxFilterDepth} levels`;
      throw metricsSqlError(this.#sql, this.at, problem, 'limit');
    }
    this.expect('(');
    const inside = parse(this);
    this.expect(')');
    this.#depth--;
    return inside;
  }

  error(problem: string, at = this.at): SluiceError {
    return metricsSqlError(this.#sql, at, problem);
  }

  expected(what: string): SluiceError {
    const token = this.peek();
    return this.error(
      `expected ${what}, found ${token ? JSON.stringify(token.text.slice(0, 40)) : 'the end'}`,
    );
  }
}
