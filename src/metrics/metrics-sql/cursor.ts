import type { SluiceError } from '../../base/errors.ts';
import { SqlCursor } from '../../sql/cursor.ts';
import { metricsSqlSyntax } from '../../sql/syntax.ts';
import { isKeyword, nameOf, tokenize, type Token } from '../../sql/tokens.ts';
import { maxFilterDepth } from '../query.ts';
import { metricsSqlError } from './error.ts';
import type { NameNode } from './tree.ts';

/** These words must be quoted to be names. They are few, since fields are often called `count` or `date`. */
const reserved =
  'SELECT FROM WHERE GROUP HAVING ORDER LIMIT AS AND OR NOT IN IS LIKE BETWEEN CASE EXISTS'.split(' ');

const unclosedThings: Partial<Record<Token['kind'], string>> = { string: 'string', comment: 'comment' };

export class MetricsCursor extends SqlCursor {
  readonly #sql: string;

  constructor(sql: string) {
    const tokens = tokenize(sql, metricsSqlSyntax);
    super(tokens);
    this.#sql = sql;
    const last = tokens.at(-1);
    if (last?.unclosed)
      throw this.error(`this ${unclosedThings[last.kind] ?? 'name'} is never closed`, last.offset);
  }

  /** The offset of the next token, or else just past the last. */
  get at(): number {
    return this.peek()?.offset ?? this.endOfRead;
  }

  takeName(): NameNode | undefined {
    const { at } = this;
    const name = isKeyword(this.peek(), ...reserved) ? undefined : nameOf(this.peek());
    if (name === undefined) return undefined;
    this.advance();
    return { kind: 'name', name, at };
  }

  parenthesized<Content>(parse: () => Content): Content {
    return this.nested(() => this.enclosed(parse));
  }

  protected checkDepth(depth: number): void {
    if (depth <= maxFilterDepth) return;
    const problem = `parentheses are nested past the limit of ${maxFilterDepth} levels`;
    throw metricsSqlError(this.#sql, this.at, problem, 'limit');
  }

  protected failExpecting(phrase: string): never {
    throw this.expected(`"${phrase}"`);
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
