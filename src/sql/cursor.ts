import { isKeyword, isSignificant, type Token } from './tokens.ts';

/**
 * A parser's position in the tokens of one statement. A subclass gives the errors their wording.
 * A phrase is upper-case keywords and symbols with spaces between them, such as `FILTER ( WHERE`.
 */
export abstract class SqlCursor {
  readonly #tokens: readonly Token[];
  #index = 0;
  #depth = 0;

  constructor(tokens: readonly Token[]) {
    this.#tokens = tokens.filter(isSignificant);
  }

  protected abstract failExpecting(phrase: string): never;

  /** Throws if the statement may not nest this deep. */
  protected abstract checkDepth(depth: number): void;

  peek(ahead = 0): Token | undefined {
    return this.#tokens[this.#index + ahead];
  }

  advance(): void {
    this.#index++;
  }

  /** The offset just past the last token that has been read. */
  get endOfRead(): number {
    const last = this.peek(-1);
    return last ? last.offset + last.text.length : 0;
  }

  sees(...phrases: readonly string[]): boolean {
    return phrases.some((phrase) =>
      phrase.split(' ').every((part, ahead) => {
        const token = this.peek(ahead);
        return token?.kind === 'symbol' ? token.text === part : isKeyword(token, part);
      }),
    );
  }

  /** Reads the first of the phrases that comes next, and returns it. */
  takeOne<Phrase extends string>(...phrases: readonly Phrase[]): Phrase | undefined {
    const found = phrases.find((phrase) => this.sees(phrase));
    this.#index += found?.split(' ').length ?? 0;
    return found;
  }

  take(...phrases: readonly string[]): boolean {
    return this.takeOne(...phrases) !== undefined;
  }

  expect(phrase: string): void {
    if (!this.take(phrase)) this.failExpecting(phrase);
  }

  list<Item>(read: (cursor: this) => Item): Item[] {
    const items = [read(this)];
    while (this.take(',')) items.push(read(this));
    return items;
  }

  enclosed<Content>(read: () => Content): Content {
    this.expect('(');
    const content = read();
    this.expect(')');
    return content;
  }

  /** A parser sends all its recursion through here, so that no input can overflow the stack. */
  nested<Content>(read: () => Content): Content {
    this.checkDepth(++this.#depth);
    const content = read();
    this.#depth--;
    return content;
  }
}
