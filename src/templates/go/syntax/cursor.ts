import { fail, checkLimit } from '../../origin/failure.ts';
import { lex, type GoToken } from './lexer.ts';

/** The parser's position in the tokens, and what is in scope there. */
export class GoCursor {
  readonly functions = new Map<string, number>();
  variables = ['$'];
  loops = 0;
  readonly #tokens: readonly GoToken[];
  readonly #end: GoToken;
  #next = 0;
  #depth = 0;

  constructor(source: string) {
    this.#tokens = lex(source);
    this.#end = { kind: 'end', text: '', at: source.length, spaced: false };
  }

  peek(ahead = 0): GoToken {
    return this.#tokens[this.#next + ahead] ?? this.#end;
  }

  take(): GoToken {
    return this.#tokens[this.#next++] ?? this.#end;
  }

  /** Whether a keyword, symbol or delimiter comes next. */
  sees(text: string, ahead = 0): boolean {
    const token = this.peek(ahead);
    return token.kind !== 'text' && token.text === text;
  }

  accept(text: string): boolean {
    const seen = this.sees(text);
    if (seen) this.#next++;
    return seen;
  }

  expect(text: string): void {
    if (!this.accept(text)) this.unexpected(`; expected ${text}`);
  }

  unexpected(hint = ''): never {
    const { text, at } = this.peek();
    return fail(`unexpected ${text}${hint}`, at);
  }

  nested<T>(parse: () => T): T {
    checkLimit('depth', ++this.#depth, this.peek().at);
    const result = parse();
    this.#depth--;
    return result;
  }
}
