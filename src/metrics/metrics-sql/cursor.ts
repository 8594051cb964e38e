import type { SluiceError } from '../../base/errors.ts';
import { SqlCursor } from '../../sql/cursor.ts';
import { isKeyword, nameOf, type Token } from '../../sql/tokens.ts';
import { maxFilterDepth } from '../query.ts';
import { metricsSqlError } from './error.ts';
import { reserved, reservedInRill } from './reserved.ts';
import type { ReportDifference } from './scope.ts';
import { metricsTokens } from './tokens.ts';
import type { NameNode } from './tree.ts';

const unclosedThings: Partial<Record<Token['kind'], string>> = { string: 'string', comment: 'comment' };

export class MetricsCursor extends SqlCursor {
  readonly differs: ReportDifference;
  readonly #sql: string;

  constructor(sql: string, differs: ReportDifference) {
    const tokens = metricsTokens(sql, differs);
    super(tokens);
    this.differs = differs;
    this.#sql = sql;
    const open = tokens.find((token) => token.unclosed);
    if (open) throw this.error(`this ${unclosedThings[open.kind] ?? 'name'} is never closed`, open.offset);
  }

  /** The offset of the next token, or else just past the last. */
  get at(): number {
    return this.peek()?.offset ?? this.endOfRead;
  }

  takeName(): NameNode | undefined {
    const { at } = this;
    const name = isKeyword(this.peek(), ...reserved) ? undefined : nameOf(this.peek());
    if (name === undefined) return undefined;
    // A function may have a reserved name, and so may whatever follows a dot.
    const isFree = this.peek(1)?.text === '(' || this.peek(-1)?.text === '.';
    if (this.seesReserved() && !isFree) this.differs('sql-reserved', at, `"${name}"`);
    this.advance();
    return { kind: 'name', name, at };
  }

  /** Whether the next token is a word that Rill does not take as a name. */
  seesReserved(): boolean {
    const token = this.peek();
    return token?.kind === 'word' && reservedInRill.has(token.text.toUpperCase());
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
